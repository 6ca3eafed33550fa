"""Other incidents that may share a cause, among those the organisation knows."""

from dataclasses import dataclass
from datetime import timedelta

from accounts.models import Person
from coordination.inbox import ongoing
from incidents.access import incidents_for, with_summaries
from incidents.models import IncidentAccess
from vocabularies.places import KILOMETRES_PER_DEGREE, distance_km

NEAR_KM = 50
FURTHEST_KM = 300
NEAR_IN_TIME = timedelta(hours=48)
SHOWN = 10


@dataclass(frozen=True)
class Related:
    links_to: list[IncidentAccess]
    linked_from: list[IncidentAccess]
    nearby: list[tuple[IncidentAccess, int]]

    def __bool__(self) -> bool:
        return bool(self.links_to or self.linked_from or self.nearby)


def related_to(person: Person, known: IncidentAccess) -> Related:
    others = incidents_for(person, known.exercise).exclude(pk=known.pk)
    keys = others.values_list("pk", flat=True)
    links_to = list(keys.filter(incident=known.linked_to)) if known.linked_to else []
    linked_from = list(keys.filter(linked_to=known.incident_id).order_by("pk")[:100])

    reach = min(NEAR_KM + (known.described_by.radius or 0) / 1000, FURTHEST_KM)
    band = FURTHEST_KM / KILOMETRES_PER_DEGREE
    candidates = ongoing(others).filter(
        occurred_at__range=(known.occurred_at - NEAR_IN_TIME, known.occurred_at + NEAR_IN_TIME),
        latitude__range=(known.latitude - band, known.latitude + band),
    )
    linked = {*links_to, *linked_from}
    distances = {}
    for key, latitude, longitude, radius in candidates.values_list(
        "pk", "latitude", "longitude", "described_by__radius"
    ):
        distance = distance_km(known.latitude, known.longitude, latitude, longitude)
        if key not in linked and distance <= min(reach + (radius or 0) / 1000, FURTHEST_KM):
            distances[key] = distance
    nearest = sorted(distances, key=distances.__getitem__)[:SHOWN]
    found = with_summaries(others).in_bulk([*linked, *nearest]) if linked or nearest else {}
    return Related(
        [found[key] for key in links_to],
        [found[key] for key in linked_from],
        [(found[key], round(distances[key])) for key in nearest],
    )

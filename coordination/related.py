"""Other incidents that may share a cause, among those the organisation knows."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from accounts.models import Person
from compiled_queries import compiled, rows_where
from coordination.inbox import ongoing
from incidents.access import load_summaries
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
    code = person.employer.code
    exercise = known.exercise
    links_to = []
    if known.linked_to:
        links_to = rows_where(IncidentAccess, organisation=code, exercise=exercise, incident=known.linked_to)
    to_keys = [row.pk for row in links_to if row.pk != known.pk]
    from_keys = [key for key in _linking_to(code, exercise, known.incident_id) if key != known.pk]
    distances = _distances_to_nearby(code, known)
    for key in (known.pk, *to_keys, *from_keys):
        distances.pop(key, None)
    nearest = sorted(distances, key=distances.__getitem__)[:SHOWN]
    rows = load_summaries(rows_where(IncidentAccess, pk__in=[*to_keys, *from_keys, *nearest]))
    found = {row.pk: row for row in rows}
    return Related(
        links_to=[found[key] for key in to_keys],
        linked_from=[found[key] for key in from_keys],
        nearby=[(found[key], round(distances[key])) for key in nearest],
    )


def _distances_to_nearby(code: str, incident_access: IncidentAccess) -> dict[int, float]:
    """Returns the distance in kilometres to each open incident whose area is near this one, by its key."""
    reach = min(NEAR_KM + (incident_access.described_by.radius or 0) / 1000, FURTHEST_KM)
    band = FURTHEST_KM / KILOMETRES_PER_DEGREE
    start = incident_access.occurred_at - NEAR_IN_TIME
    end = incident_access.occurred_at + NEAR_IN_TIME
    candidates = _open_within(
        code,
        incident_access.exercise,
        start,
        end,
        incident_access.latitude - band,
        incident_access.latitude + band,
    )
    distances = {}
    for key, latitude, longitude, radius in candidates:
        distance = distance_km(incident_access.latitude, incident_access.longitude, latitude, longitude)
        if distance <= min(reach + (radius or 0) / 1000, FURTHEST_KM):
            distances[key] = distance
    return distances


@compiled
def _linking_to(code: str, exercise: str, incident_id: str) -> QuerySet[IncidentAccess, int]:
    rows = IncidentAccess.objects.filter(organisation=code, exercise=exercise, linked_to=incident_id)
    return rows.order_by("pk").values_list("pk", flat=True)[:100]


@compiled
def _open_within(
    code: str, exercise: str, start: datetime, end: datetime, south: float, north: float
) -> QuerySet[IncidentAccess, Any]:
    rows = ongoing(IncidentAccess.objects.filter(organisation=code, exercise=exercise))
    rows = rows.filter(occurred_at__gte=start, occurred_at__lte=end, latitude__gte=south, latitude__lte=north)
    return rows.values_list("pk", "latitude", "longitude", "described_by__radius")

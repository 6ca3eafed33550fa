"""Suggests situations for open incidents that are close in place and time.

It also suggests adding later incidents to an existing situation.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta
from itertools import product
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Person
from coordination.inbox import ongoing
from coordination.statistics import Seconds
from incidents.access import incidents_for
from incidents.models import IncidentAccess
from situations.access import situations_for
from situations.models import Dismissal, Situation
from vocabularies.places import KILOMETRES_PER_DEGREE, distance_km, nearest_town

FEWEST = 3
NEAR_KM = 50
NEAR_SECONDS = 24 * 3600
# Only incidents that arrived within LATELY are considered, and at most MOST of them.
LATELY = timedelta(days=3)
MOST = 200
SHOWN = 3
_BAND = NEAR_KM / KILOMETRES_PER_DEGREE


class Spot(NamedTuple):
    key: int
    incident_id: str
    latitude: float
    longitude: float
    # Seconds since 1970, which are far quicker to read and compare than times.
    occurred_at: int


class Suggestion(NamedTuple):
    # Both are empty for a new situation.
    code: str
    title: str
    incident_ids: list[str]

    @property
    def selected(self) -> str:
        """The incident IDs in the format in which a form sends ticked incidents."""
        return " ".join(self.incident_ids)


def suggested_title(incidents: Sequence[IncidentAccess]) -> str:
    """Builds a title from the commonest hazard and the town nearest to the middle.

    Restricted incidents are ignored, because the title is sent to other organisations.
    """
    unrestricted = [
        incident_access
        for incident_access in incidents
        if incident_access.latest.classification != "restricted"
    ]
    if not unrestricted:
        return ""
    hazards = Counter(incident_access.hazard_label for incident_access in unrestricted)
    hazard, _count = hazards.most_common(1)[0]
    middle = len(unrestricted) // 2
    latitude = sorted(incident_access.latitude for incident_access in unrestricted)[middle]
    longitude = sorted(incident_access.longitude for incident_access in unrestricted)[middle]
    nearest = nearest_town(latitude, longitude)
    title = hazard[:1].upper() + hazard[1:200]
    return f"{title}, {nearest[0].signposted_name}" if nearest else title


def suggestions_for(person: Person, exercise: str = "") -> list[Suggestion]:
    situations = situations_for(person, exercise).filter(closed_at=None).order_by("-created_at")
    since = timezone.now() - LATELY
    # The first condition follows from the second, but only the first is in the index.
    recent = ongoing(incidents_for(person, exercise)).filter(
        received_at__gt=since, first_received_at__gt=since
    )
    grouped = Situation.incidents.through.objects.filter(situation__organisation=person.employer)
    ungrouped = _spots(
        recent.exclude(pk__in=grouped.values("incidentaccess")).order_by("-first_received_at")[:MOST]
    )
    if not ungrouped:
        return []
    dismissals = Dismissal.objects.filter(known__in=[spot.key for spot in ungrouped])
    dismissed: set[tuple[int, str | None]] = set(dismissals.values_list("known", "situation"))
    suggestions = []
    taken: set[Spot] = set()
    for situation in situations[:10]:
        offered = Neighbourhood(
            spot for spot in ungrouped if (spot.key, situation.pk) not in dismissed and spot not in taken
        )
        if arrivals := offered.take_all_near(_spots(situation.incidents.all())):
            suggestions.append(
                Suggestion(situation.pk, situation.title, [spot.incident_id for spot in arrivals])
            )
            taken.update(arrivals)
    rest = [spot for spot in ungrouped if (spot.key, None) not in dismissed and spot not in taken]
    offered = Neighbourhood(rest)
    groups = [offered.take_all_near([spot]) for spot in rest if offered.has(spot)]
    for group in sorted(groups, key=len, reverse=True):
        if len(group) >= FEWEST:
            suggestions.append(Suggestion("", "", [spot.incident_id for spot in group]))
    return suggestions[:SHOWN]


def _spots(incidents: QuerySet[IncidentAccess]) -> list[Spot]:
    return [
        Spot(*row)
        for row in incidents.values_list("pk", "incident", "latitude", "longitude", Seconds("occurred_at"))
    ]


class Neighbourhood:
    """Spots on a grid, so that each is only compared with those around it."""

    def __init__(self, spots: Iterable[Spot]) -> None:
        self._cells: dict[tuple[int, int], set[Spot]] = {}
        for spot in spots:
            self._cells.setdefault(_cell_of(spot), set()).add(spot)

    def has(self, spot: Spot) -> bool:
        return spot in self._cells.get(_cell_of(spot), ())

    def take_all_near(self, start: list[Spot]) -> list[Spot]:
        """Removes and returns the spots near any spot in `start`, then the spots near those, and so on."""
        found, waiting = [], list(start)
        while waiting and self._cells:
            spot = waiting.pop()
            row, column = _cell_of(spot)
            around = product((row - 1, row, row + 1), (column - 1, column, column + 1))
            for cell in self._cells.keys() & around:
                near = [other for other in self._cells[cell] if _are_near(spot, other)]
                self._cells[cell].difference_update(near)
                if not self._cells[cell]:
                    del self._cells[cell]
                found += near
                waiting += near
        return sorted(found)


def _cell_of(spot: Spot) -> tuple[int, int]:
    """Degrees of longitude are shorter in the north. These cells are wide enough up to the North Cape."""
    return math.floor(spot.latitude / _BAND), math.floor(spot.longitude / (3.2 * _BAND))


def _are_near(one: Spot, other: Spot) -> bool:
    if abs(one.occurred_at - other.occurred_at) > NEAR_SECONDS:
        return False
    return distance_km(one.latitude, one.longitude, other.latitude, other.longitude) <= NEAR_KM

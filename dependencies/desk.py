"""What the inbox and a situation's page show about the operators at risk."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Person
from coordination.inbox import ongoing
from coordination.sorting import WORST_FIRST
from dependencies.access import supervised_dependencies
from dependencies.risks import find_risks
from dependencies.rows import SOON, Row, rows_of
from incidents.access import incidents_for
from incidents.models import IncidentAccess

# This limit keeps the inbox fast in a crisis with thousands of incidents.
SOURCES_LIMIT = 100
WATCHED_FOR = timedelta(days=30)


def worst_sources(incidents: QuerySet[IncidentAccess]) -> list[IncidentAccess]:
    return list(ongoing(incidents).filter(duplicate_of=None).order_by(*WORST_FIRST)[:SOURCES_LIMIT])


def reserves_running_out(person: Person, exercise: str) -> list[Row]:
    """Returns the reserves that run out in the next two hours or ran out in the last two, soonest first."""
    centre = person.employer
    now = timezone.now()
    incidents = incidents_for(person, exercise).filter(
        incident_type="true_incident",
        occurred_at__gt=now - WATCHED_FOR,
        operator__in=supervised_dependencies(centre).values("supplier"),
    )
    sources = worst_sources(incidents.exclude(described_by__restored_at__lte=now))
    risks = []
    for risk in find_risks(centre, sources, running_out_before=now + SOON):
        runs_out_at = risk.runs_out_at
        if runs_out_at is None or runs_out_at > now + SOON or risk.is_less_likely:
            continue
        # A report may arrive after a reserve has run out. The centre then sees the row for two hours from the
        # report's arrival.
        if max(runs_out_at, risk.source.first_received_at) > now - SOON:
            risks.append(risk)
    rows = [row for row in rows_of(centre, risks) if row.is_pressing]
    return [row for row in rows if row.copy is None or (row.time_left or timedelta()) > -SOON]


def still_supervised(person: Person, rows: Sequence[Row]) -> list[Row]:
    """Keeps the cached rows that the centre may still see. An operator's authorities may have changed since."""
    codes: set[str] = set()
    for row in rows:
        codes.update(step.link.organisation for step in row.risk.chain)
    if not codes:
        return []
    supervised = set(person.employer.supervised_operators.filter(pk__in=codes).values_list("pk", flat=True))
    return [row for row in rows if all(step.link.organisation in supervised for step in row.risk.chain)]

"""The summary above the inbox. The filters do not affect it."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from accounts.models import Person
from coordination.inbox import waiting
from coordination.sorting import WORST_FIRST
from coordination.totals import Totals, totals_of
from incidents.access import incidents_for, load_summaries
from incidents.models import IncidentAccess, Report, ReportAccess
from incidents.ranking import EXTREME_BELOW, SETTLED

EXTREME_NAMED = 3
# The toll must not fall in the middle of a crisis because an incident was closed.
STILL_COUNTED = timedelta(hours=24)


@dataclass(frozen=True)
class Overview:
    extreme: int
    worst: list[IncidentAccess]
    totals: Totals
    # The report that has waited longest to be acknowledged.
    longest_wait: ReportAccess | None


def overview_for(person: Person, exercise: str = "") -> Overview:
    incidents = incidents_for(person, exercise)
    extreme = incidents.filter(gravity__lt=EXTREME_BELOW, severity="extreme")
    worst = load_summaries(extreme.order_by(*WORST_FIRST)[:EXTREME_NAMED])
    waiting_reports = Report.objects.filter(incident__in=waiting(person, exercise).values("incident"))
    unread = ReportAccess.objects.filter(
        organisation=person.employer, acknowledged_at=None, report__in=waiting_reports.values("pk")
    )
    return Overview(
        extreme=extreme.count(),
        worst=worst,
        totals=totals_of(current(incidents)),
        longest_wait=unread.annotate(incident_id=F("report__incident")).order_by("received_at").first(),
    )


def current(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Keeps the incidents that are open, not acknowledged yet, or recently closed."""
    keys = incidents.values("pk")
    lately = keys.filter(rank=SETTLED, received_at__gt=timezone.now() - STILL_COUNTED)
    # A union reads two ranges of the index. With OR, the database would read every row.
    return IncidentAccess.objects.filter(pk__in=keys.filter(rank__lt=SETTLED).union(lately, all=True))

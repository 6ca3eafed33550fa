"""All that has happened about one incident, as one organisation may know it, newest first."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from compiled_queries import compiled
from coordination.models import Assessment
from incidents.models import IncidentAccess, Report, ReportAccess
from vocabularies import scales
from vocabularies.lookups import reader_term


class Event(NamedTuple):
    at: datetime
    # The name of its template in desk/events/.
    kind: str
    subject: Any
    more: Any = None

    @property
    def template(self) -> str:
        return f"desk/events/{self.kind}.html"


def newest_first(events: list[Event]) -> list[Event]:
    """Sorts the events, newest first.

    Reports are timed to the second, so within one second an event that is later in `events` counts as newer.
    """
    return sorted(events, key=lambda event: event.at.replace(microsecond=0))[::-1]


def forwardings(known: IncidentAccess, reports: Sequence[Report]) -> list[Event]:
    """Returns an event for each forwarding.

    Everyone who has a report sees who else received it. Only the forwarder and the recipient see the message.
    """
    numbers = {report.pk: report.number for report in reports}
    events = []
    for row in _forwarded_rows(list(numbers)):
        is_concerned = known.organisation_id in (row.organisation_id, row.forwarded_by_id)
        message = row.message if is_concerned else ""
        details = {"number": numbers[row.report_id], "message": message}
        events.append(Event(row.received_at, "forwarding", row, details))
    return events


@compiled
def _forwarded_rows(serials: list[int]) -> QuerySet[ReportAccess]:
    rows = ReportAccess.objects.filter(forwarded_by__isnull=False, report__in=serials).order_by("pk")
    return rows.prefetch_related("organisation", "forwarded_by")


def assessment_event(assessment: Assessment) -> Event:
    changes = dict(assessment.changes)
    if changes.get("priority"):
        changes["priority"] = scales.PRIORITY[changes["priority"]].label
    if changes.get("hazard"):
        changes["hazard"] = reader_term(changes["hazard"])
    return Event(assessment.created_at, "assessment", assessment, changes)

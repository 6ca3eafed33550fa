"""Keeps the columns of an `IncidentAccess` row in step with the reports that its organisation has."""

from datetime import datetime

from incidents.changes import changed_fields
from incidents.headlines import headlines_of, shifts_between
from incidents.ids import without_letter
from incidents.models import IncidentAccess, Report
from incidents.ranking import PRIORITIES, is_unrated, set_places
from incidents.table import FIELDS_AND_ATTACHMENTS, ReportType, Source
from typed_values.text import fold


def new_access_row(report: Report, code: str, at: datetime) -> IncidentAccess:
    incident = report.incident
    return IncidentAccess(
        incident=incident,
        organisation_id=code,
        operator_id=incident.operator_id,
        exercise=incident.exercise,
        first_received_at=at,
    )


def note_changes(known: IncidentAccess, report: Report) -> None:
    """Against the last report that it acknowledged."""
    names = {*changed_fields(known.latest, report), *([] if known.acknowledged else known.changed)}
    if known.acknowledged or not known.before:
        known.before = headlines_of(known.latest)
    known.changed = [
        name
        for name, field in FIELDS_AND_ATTACHMENTS.items()
        if name in names and field.source is not Source.PERSON
    ]
    if report.type != ReportType.CANCEL:
        _drop_outdated_assessment(known, report)


def _drop_outdated_assessment(known: IncidentAccess, report: Report) -> None:
    """An old assessment must not hold down an incident that has got worse, or hide a new hazard."""
    if known.assessed_priority:
        shifts = shifts_between(headlines_of(known.latest), headlines_of(report))
        reported = "critical" if is_unrated(report) else report.value("priority")
        is_lower = PRIORITIES.index(known.assessed_priority) > PRIORITIES.index(reported)
        if is_lower and any(shift.is_worse for shift in shifts):
            known.assessed_priority = ""
    if report.hazard != known.latest.hazard:
        known.assessed_hazard_id = None


def move_to_report(known: IncidentAccess, report: Report, at: datetime) -> None:
    known.latest, known.status, known.received_at = report, report.status, at
    known.sector_id, known.country = report.sector_id, report.country or ""
    known.linked_to = without_letter(report.linked_incident_id or "")
    known.acknowledged = known.is_own
    if report.type != ReportType.CANCEL:
        known.described_by = report
    copy_facts(known)


def copy_facts(known: IncidentAccess) -> None:
    """Fills the columns that come from its reports and from its own assessment."""
    report = known.described_by
    facts = headlines_of(report) | {
        name: report.value(name) for name in ("occurred_at", "latitude", "longitude")
    }
    for name, value in facts.items():
        setattr(known, name, value)
    known.other_countries = " ".join(
        code for code in report.affected_countries or [] if code != known.country
    )
    known.priority = known.assessed_priority or known.priority
    known.listed_hazard_id = known.assessed_hazard_id or report.listed_hazard_id
    known.unlisted_hazard = "" if known.listed_hazard_id else fold(report.hazard or "")
    set_places(known)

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


def note_changes(incident_access: IncidentAccess, report: Report) -> None:
    """Records which fields have changed since the last report that the organisation acknowledged."""
    names = set(changed_fields(incident_access.latest, report))
    if not incident_access.acknowledged:
        names.update(incident_access.changed)
    if incident_access.acknowledged or not incident_access.before:
        incident_access.before = headlines_of(incident_access.latest)
    incident_access.changed = [
        name
        for name, field in FIELDS_AND_ATTACHMENTS.items()
        if name in names and field.source is not Source.PERSON
    ]
    if report.type != ReportType.CANCEL:
        _drop_outdated_assessment(incident_access, report)


def _drop_outdated_assessment(incident_access: IncidentAccess, report: Report) -> None:
    """An old assessment must not keep a low priority on an incident that has got worse, or hide a new hazard."""
    if incident_access.assessed_priority:
        shifts = shifts_between(headlines_of(incident_access.latest), headlines_of(report))
        reported = "critical" if is_unrated(report) else report.value("priority")
        is_lower = PRIORITIES.index(incident_access.assessed_priority) > PRIORITIES.index(reported)
        if is_lower and any(shift.is_worse for shift in shifts):
            incident_access.assessed_priority = ""
    if report.hazard != incident_access.latest.hazard:
        incident_access.assessed_hazard_id = None


def move_to_report(incident_access: IncidentAccess, report: Report, at: datetime) -> None:
    incident_access.latest = report
    incident_access.status = report.status
    incident_access.received_at = at
    incident_access.sector_id = report.sector_id
    incident_access.country = report.country or ""
    incident_access.linked_to = without_letter(report.linked_incident_id or "")
    incident_access.acknowledged = incident_access.is_own
    if report.type != ReportType.CANCEL:
        incident_access.described_by = report
    copy_facts(incident_access)


def copy_facts(known: IncidentAccess) -> None:
    """Fills the row's columns that come from its reports and from the organisation's own assessment."""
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

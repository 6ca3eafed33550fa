"""The one way to read: every query starts from what the person's organisation may see."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts import audit
from accounts.models import Action, Organisation, Person
from incidents.models import Draft, IncidentAccess, Report, ReportAccess
from incidents.rehearsal import PRACTICE, rehearsal_for
from typed_values.text import is_blank, parse_line

SUMMARY_FIELDS = (
    *("type", "number", "classification", "created_at", "business_name", "country", "affected_countries"),
    *("sector", "sector_name", "sector_names", "hazard", "hazard_code", "hazard_names"),
    *("occurred_at", "area", "latitude", "longitude", "incident_type", "severity", "urgency", "priority"),
    *("human_losses", "users_affected"),
)


def incidents_for(person: Person, exercise: str = "") -> QuerySet[IncidentAccess]:
    """The real incidents, or those of one exercise. Never both."""
    return IncidentAccess.objects.filter(organisation=person.employer, exercise=exercise)


def reports_for(person: Person) -> QuerySet[Report]:
    return Report.objects.filter(access__organisation=person.employer)


def received_by(person: Person, exercise: str = "") -> QuerySet[ReportAccess]:
    return ReportAccess.objects.filter(organisation=person.employer, report__exercise=exercise)


def drafts_for(person: Person) -> QuerySet[Draft]:
    return Draft.objects.filter(organisation=person.employer)


def unsent_drafts_for(person: Person, exercise: str = "") -> QuerySet[Draft]:
    unsent = drafts_for(person).filter(report=None, discarded=False, exercise=exercise)
    return unsent.prefetch_related("updated_by").order_by("-updated_at")


def incident_or_404(person: Person, incident_id: str) -> IncidentAccess:
    incidents = IncidentAccess.objects.filter(organisation=person.employer)
    known = get_object_or_404(
        incidents.select_related("incident__operator", "latest"), incident_id=incident_id
    )
    known.latest.incident = known.incident
    if known.described_by_id == known.latest_id:
        known.described_by = known.latest
    return known


def report_or_404(person: Person, incident_id: str, number: int) -> Report:
    return get_object_or_404(reports_for(person), incident_id=incident_id, number=number)


def read_report(person: Person, incident_id: str, number: int, *, as_file: str = "") -> Report:
    """For showing or sending the report's content, which the audit log records."""
    report = report_or_404(person, incident_id, number)
    if as_file:
        audit.record(Action.DOWNLOADED, person, report, details=as_file)
    else:
        note_reading(person, [report])
    return report


def note_reading(person: Person, reports: Sequence[Report]) -> None:
    if reports:
        audit.record_reading(Action.READ, person, ", ".join(map(str, reports)))


def parse_exercise(person: Person, raw: object) -> str:
    """The code of an exercise that the person's organisation takes part in; empty for none."""
    code = "" if is_blank(raw) else parse_line(raw)
    code = PRACTICE if code.lower() == PRACTICE else code.upper()
    rehearsal_for(code, person.employer)
    return code


def deliveries_of(report: Report) -> QuerySet[ReportAccess]:
    """Who was told. Anyone who may read the report may know."""
    others = report.access.exclude(organisation__incidents=report.incident_id)
    return others.select_related("organisation").prefetch_related("forwarded_by").order_by("pk")


def with_summaries(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Loads what a row in a list shows, and no more."""
    unused = [field.name for field in Report._meta.concrete_fields if field.name not in SUMMARY_FIELDS]
    return incidents.select_related("latest", "described_by").defer(
        *(f"{report}__{name}" for report in ("latest", "described_by") for name in unused)
    )


def without_polygons(reports: QuerySet[Report]) -> QuerySet[Report]:
    """For many reports at once. Each can still describe its polygon, and loads it only when asked for it."""
    return reports.defer("polygon").select_related("stored_summary")


def codes_told(operator: Organisation, reports: Sequence[Report]) -> list[str]:
    """The organisations that any of the reports was addressed or forwarded to, in the order they were first told."""
    rows = ReportAccess.objects.filter(report__in=reports).exclude(organisation=operator).order_by("pk")
    addressed = (code for report in reports for code in report.recipients if report.exercise == PRACTICE)
    return list(dict.fromkeys([*rows.values_list("organisation_id", flat=True), *addressed]))

"""The one way to read: every query starts from what the person's organisation may see."""

from collections.abc import Iterable, Sequence

from django.db.models import Prefetch, QuerySet, prefetch_related_objects
from django.http import Http404
from django.shortcuts import get_object_or_404

from accounts import audit
from accounts.models import Action, Organisation, Person
from compiled_queries import compiled, rows_where
from incidents.exercise_rules import PRACTICE, rules_of_exercise
from incidents.models import Draft, Incident, IncidentAccess, Report, ReportAccess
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


def unsent_drafts_of(person: Person, incident_id: str) -> list[Draft]:
    """Of one incident, the one that was changed last first."""
    drafts = rows_where(
        Draft, organisation=person.employer.code, incident=incident_id, report=None, discarded=False
    )
    return sorted(drafts, key=lambda draft: draft.updated_at, reverse=True)


def incident_or_404(person: Person, incident_id: str) -> IncidentAccess:
    found = _incident_with_latest_report(person.employer.code, incident_id)
    if not found:
        raise Http404("No IncidentAccess matches the given query.")
    incident_access = found[0]
    incident_access.latest.incident = incident_access.incident
    if incident_access.described_by_id == incident_access.latest_id:
        incident_access.described_by = incident_access.latest
    return incident_access


@compiled
def _incident_with_latest_report(code: str, incident_id: str) -> QuerySet[IncidentAccess]:
    row = IncidentAccess.objects.filter(organisation=code, incident=incident_id)
    return row.select_related("incident__operator", "latest")


def reports_of_incident(person: Person, incident_id: str) -> list[Report]:
    """Those that the person may read, oldest first, without their polygons."""
    return _readable_reports(person.employer.code, incident_id)


@compiled
def _readable_reports(code: str, incident_id: str) -> QuerySet[Report]:
    return without_polygons(Report.objects.filter(access__organisation=code, incident=incident_id)).order_by(
        "number"
    )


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
    rules_of_exercise(code, person.employer)
    return code


def recipients_of(report: Report) -> list[ReportAccess]:
    """The access rows of those who were sent the report. Anyone who may read the report may know them."""
    return _recipient_rows(report.pk, report.incident_id)


def deliveries_of(report: Report) -> QuerySet[ReportAccess]:
    """The earlier name of `recipients_of`. It returns a query set."""
    return _recipients_query(report.pk, report.incident_id)


def _recipients_query(serial: int, incident_id: str) -> QuerySet[ReportAccess]:
    operator = Incident.objects.filter(pk=incident_id).values("operator")
    others = ReportAccess.objects.filter(report=serial).exclude(organisation__in=operator)
    return others.select_related("organisation", "forwarded_by").order_by("pk")


_recipient_rows = compiled(_recipients_query)


def load_summaries(incidents: Iterable[IncidentAccess]) -> list[IncidentAccess]:
    """Loads what a list shows of each incident's reports, and no more. Cut the list to one page first."""
    page = list(incidents)
    serials = {row.latest_id for row in page} | {row.described_by_id for row in page}
    reports = {report.pk: report for report in _summaries(serials)}
    for row in page:
        row.latest, row.described_by = reports[row.latest_id], reports[row.described_by_id]
    prefetch_related_objects([row for row in page if row.assessed_hazard_id], "assessed_hazard")
    return page


def with_summaries(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """As `load_summaries`, for programs that need a query set."""
    summaries = Report.objects.only(*SUMMARY_FIELDS)
    return incidents.prefetch_related(Prefetch("latest", summaries), Prefetch("described_by", summaries))


@compiled
def _summaries(serials: set[int]) -> QuerySet[Report]:
    return Report.objects.filter(pk__in=serials).only(*SUMMARY_FIELDS)


def without_polygons(reports: QuerySet[Report]) -> QuerySet[Report]:
    """For many reports at once. Each can still describe its polygon, and loads it only when asked for it."""
    return reports.defer("polygon").select_related("stored_summary")


def codes_told(operator: Organisation, reports: Sequence[Report]) -> list[str]:
    """The organisations that any of the reports was addressed or forwarded to, in the order they were first told."""
    rows = ReportAccess.objects.filter(report__in=reports).exclude(organisation=operator).order_by("pk")
    addressed = (code for report in reports for code in report.recipients if report.exercise == PRACTICE)
    return list(dict.fromkeys([*rows.values_list("organisation_id", flat=True), *addressed]))

"""All reading of reports starts here. Every query is limited to what the person's organisation may see."""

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
    """Returns either the real incidents or the incidents of one exercise, never both."""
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
    """Returns the unsent drafts of one incident, with the most recently changed first."""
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
    """Returns the reports that the person may read, oldest first and without their polygons."""
    return _readable_reports(person.employer.code, incident_id)


@compiled
def _readable_reports(code: str, incident_id: str) -> QuerySet[Report]:
    return without_polygons(Report.objects.filter(access__organisation=code, incident=incident_id)).order_by(
        "number"
    )


def report_or_404(person: Person, incident_id: str, number: int) -> Report:
    return get_object_or_404(reports_for(person), incident_id=incident_id, number=number)


def read_report(person: Person, incident_id: str, number: int, *, as_file: str = "") -> Report:
    """Returns a report whose content will be shown or downloaded, and records that in the audit log."""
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
    """Returns the code of an exercise that the person's organisation takes part in, or "" for no exercise."""
    code = "" if is_blank(raw) else parse_line(raw)
    code = PRACTICE if code.lower() == PRACTICE else code.upper()
    rules_of_exercise(code, person.employer)
    return code


def recipients_of(report: Report) -> list[ReportAccess]:
    """Returns the access rows of the report's recipients. Anyone who may read the report may see them."""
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
    """Loads the report summaries that a list shows. Unlike `load_summaries`, it returns a query set."""
    summaries = Report.objects.only(*SUMMARY_FIELDS)
    return incidents.prefetch_related(Prefetch("latest", summaries), Prefetch("described_by", summaries))


@compiled
def _summaries(serials: set[int]) -> QuerySet[Report]:
    return Report.objects.filter(pk__in=serials).only(*SUMMARY_FIELDS)


def without_polygons(reports: QuerySet[Report]) -> QuerySet[Report]:
    """Leaves the polygons out of a query for many reports.

    Each report can still describe its polygon, and loads the polygon only when it is used.
    """
    return reports.defer("polygon").select_related("stored_summary")


def codes_told(operator: Organisation, reports: Sequence[Report]) -> list[str]:
    """Returns the organisations that any of the reports was addressed or forwarded to, earliest first."""
    rows = ReportAccess.objects.filter(report__in=reports).exclude(organisation=operator).order_by("pk")
    codes = list(rows.values_list("organisation_id", flat=True))
    for report in reports:
        if report.exercise == PRACTICE:
            # A practice report names recipients, but they get no access rows.
            codes.extend(report.recipients)
    return list(dict.fromkeys(codes))

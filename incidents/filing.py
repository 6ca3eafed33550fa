"""Every report is filed here. It is validated, numbered, stored and shared in one transaction."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Organisation, Person
from compiled_queries import compiled, rows_where
from incidents import lifecycle, signals
from incidents.access import codes_told
from incidents.attachments.choosing import link_files, parse_attachments
from incidents.authority import check_may_file
from incidents.exercise_rules import rules_of_exercise
from incidents.ids import format_incident_id, format_report_id
from incidents.mailboxes import lock_operator
from incidents.models import Incident, PolygonSummary, Report, Stub
from incidents.prefill import prefill
from incidents.restorations import numbers_to_skip
from incidents.sharing import share_new_report
from incidents.table import ATTACHMENTS, FIELDS, ReportType, Values
from incidents.tasks import prepare_pdf
from incidents.validation import InvalidReport, validate
from typed_values import Refused
from typed_values.polygons import simplify, wound_for_geojson
from vocabularies.languages import SOURCE_LANGUAGE, translated_languages
from vocabularies.lookups import find_hazard, is_doubtful
from vocabularies.models import Sector


@transaction.atomic
def file_report(
    *,
    person: Person,
    report_type: str,
    given: Mapping[str, object],
    incident: Incident | None = None,
    on_behalf_of: Organisation | None = None,
    exercise: str = "",
    based_on: int | None = None,
    now: datetime | None = None,
    only_adds_files: bool = False,
) -> Report:
    """Files a report. If it raises PermissionDenied, InvalidReport or lifecycle.Conflict, nothing is stored."""
    if incident:
        operator = incident.operator
    else:
        operator = on_behalf_of or person.employer
    lock_operator(operator.pk)
    latest = latest_report(incident)
    check_may_file(person, operator, latest, exercise)
    if latest and based_on is not None and based_on != latest.number:
        message = _("The latest report is number %(latest)s, not %(seen)s. Read it, then send again.")
        raise lifecycle.Conflict(message % {"latest": latest.number, "seen": based_on})
    report = prepare_report(
        person=person,
        operator=operator,
        report_type=report_type,
        given=given,
        latest=latest,
        exercise=exercise,
        now=now,
    )
    if incident is None:
        report.incident.save(force_insert=True)
    report.outline = simplify(report.polygon) if report.polygon else None
    report.only_adds_files = only_adds_files
    report.save(force_insert=True)
    link_files(report)
    if report.polygon:
        PolygonSummary.objects.create(report=report, facts=report.polygon_summary)
    share_new_report(report)
    audit.record(Action.FILED, person, report, details=f"to {' '.join(report.recipients)}")
    prepare_pdf.enqueue(report.pk)
    signals.report_filed.send(sender=Report, report=report)
    return report


def prepare_report(
    *,
    person: Person,
    operator: Organisation,
    report_type: str,
    given: Mapping[str, object],
    latest: Report | None,
    exercise: str = "",
    now: datetime | None = None,
) -> Report:
    """Returns the report as it would be filed at this moment, without saving it."""
    now = (now or timezone.now()).replace(microsecond=0)
    if latest is None and report_type != ReportType.INITIAL:
        raise InvalidReport({"type": [_("A new incident starts with an initial report.")]})
    try:
        exercise_rules = rules_of_exercise(latest.exercise if latest else exercise, operator, person.employer)
    except Refused as refusal:
        raise InvalidReport({"exercise": [str(refusal)]}) from None
    if reason := exercise_rules.obstacle or lifecycle.why_not(report_type, latest):
        raise lifecycle.Conflict(reason)
    prefilled = prefill(
        person=person, operator=operator, report_type=report_type, latest=latest, rehearsal=exercise_rules
    )
    validated = validate(
        report_type=report_type,
        given={name: raw for name, raw in given.items() if name != ATTACHMENTS.name},
        prefilled=prefilled,
        operator=operator,
        now=now,
        rehearsal=exercise_rules,
    )
    try:
        files = parse_attachments(
            given.get(ATTACHMENTS.name),
            person=person,
            report_type=report_type,
            incident_id=latest.incident_id if latest else None,
            exercise=exercise_rules.code,
        )
    except Refused as refusal:
        validated.refuse(ATTACHMENTS.name, str(refusal))
    if validated.errors:
        raise InvalidReport(validated.errors)
    values = validated.values
    if latest and report_type == ReportType.CANCEL:
        values["recipients"] = codes_told(
            operator, list(latest.incident.reports.only("recipients", "exercise"))
        )
    report = unsaved_report(values, latest)
    report.remarks = validated.remarks
    report.attachments = files or None
    report.type = report_type
    report.created_at = now
    report.filed_by = person
    report.exercise = exercise_rules.code
    report.language = operator.duty_language
    if person.organisation_id != operator.code:
        report.entered_by = f"{person.name}, {person.employer.name}"
    report.incident = latest.incident if latest else _next_incident(operator, report)
    report.number = latest.number + 1 if latest else 1
    report.id = format_report_id(report.incident_id, report_type)
    return report


def unsaved_report(values: Values, latest: Report | None = None) -> Report:
    """Builds a report from the values, with the current wording of the sector and hazard lists."""
    report = Report(**{name: value for name, value in values.items() if name in FIELDS and name != "sector"})
    if report.polygon:
        report.polygon = wound_for_geojson(report.polygon)
    if values["sector"]:
        report.sector = rows_where(Sector, pk=values["sector"])[0]
        report.sector_name = report.sector.name_in(SOURCE_LANGUAGE)
        report.sector_names = {code: report.sector.name_in(code) for code in translated_languages()}
    report.recipient_names = dict(_codes_and_names(report.recipients or []))
    if latest and report.hazard == latest.hazard:
        # An unchanged hazard keeps its list entry, even if the list has been reworded since.
        report.listed_hazard_id, report.hazard_code = latest.listed_hazard_id, latest.hazard_code
        report.hazard_names = latest.hazard_names
    elif report.hazard and (listed := find_hazard(report.hazard)):
        report.listed_hazard, report.hazard_code = listed, listed.code
        if not is_doubtful(report.hazard):
            report.hazard_names = {code: listed.text("term", code) for code in translated_languages()}
    return report


def latest_report(incident: Incident | None) -> Report | None:
    return incident.reports.latest("number") if incident else None


def _next_incident(operator: Organisation, report: Report) -> Incident:
    """Returns an unsaved incident with the next free ID. Exercises and practice share a separate series."""
    day = timezone.localdate(report.occurred_at, report.zone)
    last = next(iter(_last_in_series(operator.code, day, bool(report.exercise))), None)
    stubs = rows_where(Stub, operator_code=operator.code, day=day)
    used = [stub.sequence for stub in stubs if stub.id.startswith("EX-") == bool(report.exercise)]
    highest = max([last.sequence if last else 0, *used])
    sequence = highest + numbers_to_skip(day, report.zone, last) + 1
    incident_id = format_incident_id(operator.code, day, sequence)
    if report.exercise:
        incident_id = f"EX-{incident_id}"
    return Incident(id=incident_id, operator=operator, day=day, sequence=sequence, exercise=report.exercise)


@compiled
def _last_in_series(operator_code: str, day: date, is_exercise: bool) -> QuerySet[Incident]:
    that_day = Incident.objects.filter(operator=operator_code, day=day)
    series = that_day.exclude(exercise="") if is_exercise else that_day.filter(exercise="")
    return series.order_by("-sequence")[:1]


@compiled
def _codes_and_names(codes: list[str]) -> QuerySet[Organisation, tuple[str, str]]:
    return Organisation.objects.filter(pk__in=codes).values_list("pk", "name")

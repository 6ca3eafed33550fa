from typing import Any

from django.db.models import QuerySet

from accounts.models import Organisation, Person
from compiled_queries import compiled
from incidents.access import codes_told
from incidents.exercise_rules import ExerciseRules
from incidents.models import Report
from incidents.table import Field, ReportType, Source, Values, answered_fields


def prefill(
    *,
    person: Person,
    operator: Organisation,
    report_type: str,
    latest: Report | None,
    rehearsal: ExerciseRules,
) -> Values:
    """Returns the starting value of every field that the person answers."""
    fresh = {
        "business_name": operator.name,
        "sector": operator.sector_id,
        "authorised_person": operator.authorised_person,
        "country": operator.country,
        "time_zone": operator.time_zone,
        "reporter": person.name,
        "phone": person.phone or operator.phone,
        "email": person.email,
    }
    if person.organisation_id != operator.code:
        # Recipients must reach the operator, not the centre that typed the report in.
        fresh["reporter"] = operator.authorised_person or operator.name
        fresh["phone"] = operator.phone
        fresh["email"] = operator.email
    values = {}
    for field in answered_fields(report_type):
        if latest is not None and _is_carried(field, report_type):
            value = latest.value(field.name)
        else:
            value = fresh.get(field.name) or None
        values[field.name] = field.default if value is None else value
    if latest and report_type == ReportType.CANCEL and _link_is_unknown_to_a_recipient(latest):
        values["linked_incident"] = values["linked_incident_id"] = None
    if "recipients" in values:
        usual = codes_told(operator, [latest]) if latest else _default_recipients(operator.code)
        codes = [*operator.competent_codes(), *usual]
        values["recipients"] = [code for code in dict.fromkeys(codes) if rehearsal.admits(code)]
    return values


def _link_is_unknown_to_a_recipient(latest: Report) -> bool:
    """A cancel report also goes to former recipients, and must not reveal a linked incident to them."""
    taken_off = latest.incident.access.filter(still_shared=False)
    link = latest.linked_incident_id
    return bool(link) and taken_off.exclude(latest__linked_incident_id=link).exists()


def _is_carried(field: Field, report_type: str) -> bool:
    if field.name == "description" and report_type == ReportType.CANCEL:
        return False
    return field.source in (Source.LATEST_REPORT, Source.ORGANISATION)


@compiled
def _default_recipients(operator_code: str) -> QuerySet[Any, str]:
    links = Organisation.default_recipients.through.objects.filter(from_organisation=operator_code)
    return links.order_by("to_organisation__name").values_list("to_organisation", flat=True)

"""Applies Table 1 to what was given. The form and the API both come through here."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from accounts.models import Organisation
from incidents.exercise_rules import ExerciseRules
from incidents.parsing import CONTEXT_FIELDS, parse_field, position_in
from incidents.table import FIELDS, Field, Kind, ReportType, Rule, Values, answered_fields
from typed_values import Refused
from typed_values.polygons import read_area
from typed_values.text import LINE_LIMIT, is_blank, printable

logger = logging.getLogger(__name__)

CLOCK_TOLERANCE = timedelta(minutes=10)

Errors = dict[str, list[str]]


class InvalidReport(Exception):
    def __init__(self, errors: Errors) -> None:
        # The exception names only the fields, because the messages quote the report and exceptions are logged.
        super().__init__(", ".join(errors))
        self.errors = errors


@dataclass
class Validated:
    values: Values
    given: Mapping[str, object]
    errors: Errors = field(default_factory=dict)
    # What the person should know of how a value was read, such as what was left out of it.
    remarks: Errors = field(default_factory=dict)
    has_unreadable_place: bool = False

    def refuse(self, name: str, message: str) -> None:
        self.errors.setdefault(name, []).append(message)

    def rule_out(self, name: str, message: str) -> None:
        """Handles a value that contradicts another answer.

        It is refused if it was given, and cleared if prefilled.
        """
        if name in self.given:
            self.refuse(name, message)
        else:
            self.values[name] = None


def validate(
    *,
    report_type: str,
    given: Mapping[str, object],
    prefilled: Values,
    operator: Organisation,
    now: datetime,
    rehearsal: ExerciseRules,
) -> Validated:
    """A field left out of `given` keeps its prefilled value; a blank one is cleared."""
    result = Validated(dict(prefilled), given)
    _refuse_unexpected_fields(result, report_type)
    fields = sorted(answered_fields(report_type), key=lambda row: row.name not in CONTEXT_FIELDS)
    for row in fields:
        # The country has already been read here. Finding a place by name may need it.
        if row.name == "latitude":
            _split_position(result, operator)
        if row.name in ("latitude", "longitude") and result.has_unreadable_place:
            continue
        _read(result, row, operator)
        missing = row.rule(report_type) == Rule.REQUIRED and is_blank(result.values[row.name])
        if missing and row.name not in result.errors:
            result.refuse(row.name, _missing_message(row))
    _settle_link(result)
    if not rehearsal.code and (result.values["linked_incident_id"] or "").startswith("EX-"):
        result.refuse("linked_incident_id", _("This is an exercise's ID, and this is a real report."))
    if result.values.get("recipients"):
        _settle_recipients(result, operator, rehearsal)
    if report_type != ReportType.CANCEL:
        _settle_alternative(result)
        _settle_times(result, now)
    return result


def _read(result: Validated, row: Field, operator: Organisation) -> None:
    if row.name not in result.given:
        return
    # Repeating the prefilled sector is not a new choice, so it is accepted even if the list has retired it.
    if row.kind is Kind.SECTOR and result.given[row.name] == result.values[row.name]:
        return
    try:
        if row.kind is Kind.POLYGON and not is_blank(result.given[row.name]):
            result.values[row.name], result.remarks[row.name] = read_area(result.given[row.name])
            return
        result.values[row.name] = parse_field(
            row, result.given[row.name], context=result.values, operator=operator
        )
        return
    except Refused as refusal:
        result.refuse(row.name, str(refusal))
    except (ArithmeticError, LookupError, TypeError, ValueError) as fault:
        # A draft is parsed each time it opens, so a parser's fault must not lock its author out.
        logger.error("The parser of %s failed with %s.", row.name, type(fault).__name__)
        result.refuse(row.name, _("This cannot be read. Type it another way."))
    if row.name not in CONTEXT_FIELDS:
        result.values[row.name] = None


def _split_position(result: Validated, operator: Organisation) -> None:
    """Splits a whole position into latitude and longitude. People paste it from map programs into one box."""
    for name, other in (("latitude", "longitude"), ("longitude", "latitude")):
        try:
            position = position_in(result.given.get(name), result.values["country"] or operator.country)
            if position and not is_blank(result.given.get(other)):
                raise Refused(
                    _("This is a whole place. Empty the other coordinate's box, or type one in each.")
                )
        except Refused as refusal:
            result.refuse(name, str(refusal))
            result.values["latitude"] = result.values["longitude"] = None
            result.has_unreadable_place = True
            return
        if position:
            result.given = {**result.given, "latitude": position[0], "longitude": position[1]}
            return


def _refuse_unexpected_fields(result: Validated, report_type: str) -> None:
    for name, raw in result.given.items():
        if name not in FIELDS:
            result.refuse(printable(name)[:LINE_LIMIT], _("A report has no such field."))
        elif is_blank(raw):
            continue
        elif FIELDS[name].rule(report_type) == Rule.AUTOMATIC:
            result.refuse(name, _("The system sets this. Leave it out."))
        elif not FIELDS[name].applies_to(report_type):
            message = _("This does not apply to a report of type %(type)s. Leave it out.")
            result.refuse(name, message % {"type": report_type})


def _missing_message(row: Field) -> str:
    if row.scale or row.kind in (Kind.HUMAN_LOSSES, Kind.SECTOR):
        return _("This is required. Choose one.")
    messages = {
        Kind.RECIPIENTS: _("This is required. Choose at least one recipient."),
        Kind.TIME: _("This is required. Type the date and time, such as 2026-05-10 15:05."),
        Kind.LATITUDE: _("This is required. Type it in degrees, such as 37.518."),
        Kind.LONGITUDE: _("This is required. Type it in degrees, such as 22.363."),
        Kind.PHONE: _("This is required. Type a number on which you can be reached."),
        Kind.EMAIL: _("This is required. Type an address at which you can be reached."),
    }
    return messages.get(row.value_kind, _("This is required. A few words will do, even “not known yet”."))


def _settle_link(result: Validated) -> None:
    values, given = result.values, result.given
    if not values["linked_incident_id"] or "linked_incident" in result.errors:
        return
    answered_no = "linked_incident" in given and values["linked_incident"] == "no"
    if answered_no or ("linked_incident_id" not in given and values["linked_incident"] != "yes"):
        result.rule_out("linked_incident_id", _("Remove this ID, or answer yes to “Linked incident”."))
    else:
        values["linked_incident"] = "yes"


def _settle_recipients(result: Validated, operator: Organisation, exercise_rules: ExerciseRules) -> None:
    try:
        exercise_rules.check_recipients(result.values["recipients"])
    except Refused as refusal:
        result.refuse("recipients", str(refusal))
    if "recipients" in result.given:
        always = filter(exercise_rules.admits, operator.competent_codes())
        result.values["recipients"] = list(dict.fromkeys([*always, *result.values["recipients"]]))


def _settle_alternative(result: Validated) -> None:
    has_provider = result.values["alternative"] in ("internal_unit", "other_operator")
    if result.values["alternative_provider"] and not has_provider and "alternative" not in result.errors:
        message = _("Remove this name, or say that the alternative is another unit or another operator.")
        result.rule_out("alternative_provider", message)


def _settle_times(result: Validated, now: datetime) -> None:
    if result.values["aware_at"] and result.values["aware_at"] > now + CLOCK_TOLERANCE:
        result.rule_out(
            "aware_at", _("The time you became aware lies in the future. Check the date and time zone.")
        )
    occurred_at, restored_at = result.values["occurred_at"], result.values["restored_at"]
    if occurred_at is None:
        return
    if result.values["incident_type"] == "true_incident" and occurred_at > now + CLOCK_TOLERANCE:
        result.refuse(
            "occurred_at",
            _("A true incident cannot lie in the future. Check the time and time zone, or report a threat."),
        )
    elif restored_at and restored_at < occurred_at:
        result.rule_out("restored_at", _("This is before the incident occurred. Type a later time."))

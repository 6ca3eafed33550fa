"""A centre's own assessment of an incident. The report stays as it was sent."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.models import Assessment
from incidents.access import incident_or_404, incidents_for
from incidents.access_rows import copy_facts
from incidents.headlines import shifts_between
from incidents.ids import parse_id, without_letter
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Report, Status
from incidents.validation import Errors, InvalidReport
from typed_values import Refused
from typed_values.text import is_blank, quoted, squash
from vocabularies import scales
from vocabularies.lookups import find_hazard, parse_hazard, terms_by_synonym
from vocabularies.models import Hazard
from vocabularies.suggestions import suggest_hazards

ASSESSED = ("priority", "hazard", "duplicate_of")
COMPARED_WITH_ORIGINAL = ("severity", "dead", "in_need_of_rescue", "missing")


@transaction.atomic
def assess(
    *, person: Person, incident_id: str, given: Mapping[str, object], now: datetime | None = None
) -> IncidentAccess:
    """Changes the fields that are in `given`. A blank value clears its field. Raises InvalidReport."""
    _lock_operators(person, incident_id, given.get("duplicate_of"))
    incident_access = incident_or_404(person, incident_id)
    before = assessment_of(incident_access)
    errors: Errors = {}
    for name, raw in given.items():
        try:
            _set_field(incident_access, name, raw, person)
        except Refused as refusal:
            errors[name] = [str(refusal)]
    if errors:
        raise InvalidReport(errors)
    changes = {name: value for name, value in assessment_of(incident_access).items() if value != before[name]}
    if changes:
        copy_facts(incident_access)
        incident_access.save()
        Assessment.objects.create(
            known=incident_access, author=person.name, created_at=now or timezone.now(), changes=changes
        )
        announce([incident_access.organisation_id])
    return incident_access


def assessment_of(known: IncidentAccess) -> dict[str, str | None]:
    return {
        "priority": known.assessed_priority or None,
        "hazard": known.assessed_hazard.term if known.assessed_hazard else None,
        "duplicate_of": known.duplicate_of_id,
    }


def outweighs(duplicate: Mapping[str, Any], original: Mapping[str, Any]) -> bool:
    """Whether the duplicate states something worse than the original.

    The toll and the wall leave duplicates out, so they would not show the worse figure.
    """
    compared = {name: original[name] for name in COMPARED_WITH_ORIGINAL}
    return any(shift.is_worse for shift in shifts_between(compared, duplicate))


def release_duplicates(report: Report, **kwargs: object) -> None:
    """When an incident is cancelled, removes the mark from its duplicates, so that they count again."""
    if report.status == Status.CANCELLED:
        # This runs after the commit, because it takes the locks of other operators.
        transaction.on_commit(partial(_release_duplicates_of, report), robust=True)


def _release_duplicates_of(report: Report) -> None:
    marked = Assessment.objects.filter(changes__duplicate_of=report.incident_id)
    for key, code in set(marked.values_list("known", "known__operator")):
        with transaction.atomic():
            lock_operator(code)
            incident_access = IncidentAccess.objects.get(pk=key)
            if incident_access.duplicate_of_id == report.incident_id:
                incident_access.duplicate_of_id = None
                copy_facts(incident_access)
                incident_access.save()
                Assessment.objects.create(
                    known=incident_access, author=report.id, changes={"duplicate_of": None}
                )
                announce([incident_access.organisation_id])


def _lock_operators(person: Person, incident_id: str, duplicate_of: object) -> None:
    """Locks the operators of both incidents, so that they cannot become duplicates of each other."""
    incident_access = incident_or_404(person, incident_id)
    operators = {incident_access.operator_id}
    with suppress(Refused):
        operators.add(_find_incident(person, incident_access, duplicate_of).operator_id)
    for code in sorted(operators):
        lock_operator(code)


def _set_field(incident_access: IncidentAccess, name: str, raw: object, person: Person) -> None:
    if name == "priority":
        priority = "" if is_blank(raw) else scales.PRIORITY.parse(raw)
        if priority == "not_assessed":
            priority = ""
        incident_access.assessed_priority = priority
    elif name == "hazard":
        incident_access.assessed_hazard = None if is_blank(raw) else _listed_hazard(raw)
    elif is_blank(raw):
        incident_access.duplicate_of_id = None
    else:
        original = _find_incident(person, incident_access, raw)
        if original.pk == incident_access.pk:
            raise Refused(_("An incident cannot be a duplicate of itself."))
        if original.duplicate_of_id and original.incident_id != incident_access.duplicate_of_id:
            message = _("%(id)s is itself marked as a duplicate of %(other)s.")
            raise Refused(message % {"id": original.incident_id, "other": original.duplicate_of_id})
        if original.status == Status.CANCELLED or (original.is_threat and not incident_access.is_threat):
            raise Refused(
                _("%(id)s is cancelled or a threat, so the toll would count neither of the two.")
                % {"id": original.incident_id}
            )
        incident_access.duplicate_of_id = original.incident_id


def _find_incident(person: Person, incident_access: IncidentAccess, raw: object) -> IncidentAccess:
    incidents = incidents_for(person, incident_access.exercise)
    found = incidents.filter(incident=without_letter(parse_id(raw))).first()
    if found is None:
        raise Refused(_("You have no incident %(id)s.") % {"id": quoted(raw)})
    return found


def _listed_hazard(raw: object) -> Hazard:
    text = parse_hazard(raw)
    if hazard := find_hazard(text) or terms_by_synonym().get(squash(text)):
        return hazard
    if terms := suggest_hazards(text, limit=3):
        message = _("“%(typed)s” is not in the hazard list. These accepted terms may fit: %(terms)s.")
        raise Refused(message % {"typed": text, "terms": ", ".join(map(str, terms))})
    raise Refused(_("%(typed)s is not in the hazard list.") % {"typed": quoted(text)})

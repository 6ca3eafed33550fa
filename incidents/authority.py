"""Who may file for whom."""

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from accounts.models import Organisation, Person
from compiled_queries import exists_where
from incidents.exercise_rules import PRACTICE
from incidents.models import Report


def supervises(person: Person, operator_code: str) -> bool:
    """Whether the person's organisation is one of the operator's competent authorities."""
    return exists_where(Organisation, pk=operator_code, competent_authorities=person.employer.code)


def may_file_for(person: Person, operator_code: str) -> bool:
    if person.is_officer:
        return person.organisation_id == operator_code
    return person.is_reviewer and supervises(person, operator_code)


def check_may_file(
    person: Person, operator: Organisation, latest: Report | None = None, exercise: str = ""
) -> None:
    if exercise == PRACTICE and person.organisation_id != operator.code:
        raise PermissionDenied(_("Practice stays inside one organisation. Nobody can file it for another."))
    if not may_file_for(person, operator.code):
        raise PermissionDenied(
            _("Only the operator's officers, or a reviewer at its competent authority, can file for it.")
        )
    # The next report is prefilled from the latest. An authority that was named later has not received that one.
    if latest and person.is_reviewer and not latest.access.filter(organisation=person.employer).exists():
        raise PermissionDenied(_("This incident is no longer shared with you."))

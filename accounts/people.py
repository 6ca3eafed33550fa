from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Organisation, Person, Role
from typed_values import Refused
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line


def add_person(
    *,
    email: str,
    name: str,
    organisation: Organisation | None,
    role: str = "",
    phone: str = "",
    is_admin: bool = False,
    password: str | None = None,
) -> Person:
    """Without a password the person cannot sign in until they set one."""
    person = Person(
        email=parse_email(email).lower(),
        name=parse_line(name),
        phone=parse_phone(phone, [organisation.country if organisation else None]) if phone else "",
        organisation=organisation,
        role=role,
        is_admin=is_admin,
    )
    if not person.name:
        raise Refused(_("Give the person's name or position."))
    _check_role(person)
    if Person.objects.filter(email=person.email).exists():
        raise Refused(_("There is already an account for %(email)s.") % {"email": person.email})
    person.set_password(password)
    try:
        if password is not None:
            validate_password(password, person)
        person.clean_fields()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    person.save()
    return person


def _check_role(person: Person) -> None:
    if person.organisation is None:
        if person.role or not person.is_admin:
            raise Refused(_("Give an organisation. Only an administrator can be without one."))
        return
    roles = [Role.OFFICER if person.organisation.is_operator else Role.REVIEWER, Role.VIEWER]
    if person.role not in roles:
        raise Refused(
            _("At %(code)s (%(kind)s) the role is %(first)s or %(second)s.")
            % {
                "code": person.organisation.code,
                "kind": person.organisation.kind,
                "first": roles[0].value,
                "second": roles[1].value,
            }
        )

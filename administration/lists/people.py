"""Imports and exports people. An import makes nobody an administrator or a manager, and sets no password."""

from collections.abc import Sequence
from copy import copy
from functools import partial

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts import people
from accounts.directory import parse_organisations
from accounts.models import Organisation, Person, Role
from administration.lists.formats import Change, ListFormat, refuse_repeats
from typed_values import Refused
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line
from vocabularies.languages import language_choices
from vocabularies.scales import Scale
from vocabularies.spreadsheets.reading import Row, raise_problems

_REQUIRED = ("email", "name", "organisation", "role")
_OPTIONAL = ("phone", "language")
_ROLES = Scale.of(Role.choices)


def snapshot_of(person: Person) -> dict[str, str]:
    texts = {name: person.serializable_value(name) or "" for name in (*_REQUIRED, *_OPTIONAL)}
    return texts | {"is_manager": "yes" if person.is_manager else ""}


def _store(rows: list[Row]) -> None:
    stored = Person.objects.select_for_update(no_key=True, of=["self"]).in_bulk(field_name="email")
    organisations = Organisation.objects.in_bulk()
    emails = [(row.read("email", parse_email, required=True) or "").lower() for row in rows]
    refuse_repeats(rows, emails, "email")
    imported = []
    for row, email in zip(rows, emails, strict=True):
        if email in stored:
            # This is a second copy, so that `stored` keeps the values from before the import.
            person = Person.objects.get(email=email)
        else:
            person = Person(email=email)
        imported.append(_read_row(row, person, organisations))
    raise_problems(rows)
    for person in imported:
        people.write_person(person, stored.get(person.email))


def _read_row(row: Row, person: Person, organisations: dict[str, Organisation]) -> Person:
    # Only an administrator can be without an organisation and a role.
    is_member = not person.is_admin
    person.name = row.read("name", parse_line, required=True) or ""
    person.organisation = row.read(
        "organisation", partial(_parse_organisation, known=organisations), required=is_member
    )
    person.role = row.read("role", _ROLES.parse, required=is_member) or ""
    if "phone" in row.cells:
        countries = [person.organisation.country if person.organisation else None]
        person.phone = row.read("phone", partial(parse_phone, countries=countries)) or ""
    if "language" in row.cells:
        languages = Scale.of(language_choices())
        person.language = row.read("language", languages.parse) or ""
    if row.problems:
        return person
    try:
        people.check_role(person.organisation, person.role, is_admin=person.is_admin)
        person.clean_fields(exclude=["password", "organisation"])
    except Refused as refusal:
        row.refuse("role", str(refusal))
    except ValidationError as error:
        for column, faults in error.message_dict.items():
            row.refuse(column, " ".join(faults))
    return person


def _parse_organisation(text: str, known: dict[str, Organisation]) -> Organisation:
    if text.strip().upper() in known:
        return known[text.strip().upper()]
    codes = parse_organisations([text])
    if len(codes) != 1:
        raise Refused(_("A person belongs to one organisation."))
    return known[codes[0]]


def _account_for(actor: Person | None, changes: Sequence[Change]) -> None:
    for change in changes:
        person = Person.objects.get(email=change.name)
        before = None
        if change.before:
            before = copy(person)
            before.organisation_id = change.before["organisation"] or None
            before.is_manager = bool(change.before["is_manager"])
            for name in ("name", "role", "phone"):
                setattr(before, name, change.before[name])
        people.account_for_change(person, before, actor=actor)


PEOPLE = ListFormat(
    name="people",
    required=_REQUIRED,
    optional=_OPTIONAL,
    snapshots=lambda: {
        each.pk: snapshot_of(each) for each in Person.objects.order_by("email") if not people.is_erased(each)
    },
    store=_store,
    account_for=_account_for,
)

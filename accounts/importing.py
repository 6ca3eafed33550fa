import re
from dataclasses import dataclass
from functools import cache, partial

from django.db import models, transaction
from django.utils.translation import gettext as _

from accounts.models import Category, Kind, Organisation
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.countries import parse_country
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line, quoted, split_list
from typed_values.times import parse_time_zone
from vocabularies.lookups import parse_sector
from vocabularies.scales import Level, Scale
from vocabularies.tables import Row, raise_problems, read_table

COLUMNS = ("code", "name", "kind", "category", "sector", "country", "time_zone", "email", "phone")
LINK_COLUMNS = ("competent_authorities", "default_recipients")
OPTIONAL_COLUMNS = ("authorised_person", *LINK_COLUMNS, "has_deadlines")


@dataclass(frozen=True)
class Imported:
    added: int
    updated: int


@transaction.atomic
def import_organisations(content: bytes, *, encoding: str | None = None) -> Imported:
    """Adds or updates by code, all or nothing. A column that the file lacks is left as it is."""
    rows = read_table(content, required=COLUMNS, optional=OPTIONAL_COLUMNS, encoding=encoding)
    stored = dict(Organisation.objects.values_list("code", "kind"))
    organisations = _read_rows(rows, stored)
    kinds = stored | {organisation.code: organisation.kind for organisation in organisations}
    links = {
        column: {
            organisation.code: _read_links(row, column, organisation, kinds)
            for row, organisation in zip(rows, organisations, strict=True)
        }
        for column in LINK_COLUMNS
        if column in rows[0].cells
    }
    raise_problems(rows)

    fields = [name for name in rows[0].cells if name not in ("", "code", *LINK_COLUMNS)]
    Organisation.objects.bulk_create(
        organisations, update_conflicts=True, unique_fields=["code"], update_fields=fields
    )
    for organisation in organisations:
        for column, targets in links.items():
            if organisation.code in stored or targets[organisation.code]:
                getattr(organisation, column).set(targets[organisation.code])
    updated = sum(organisation.code in stored for organisation in organisations)
    return Imported(added=len(organisations) - updated, updated=updated)


def _read_rows(rows: list[Row], stored_kinds: dict[str, str]) -> list[Organisation]:
    kinds, categories, sector_code = _scale(Kind), _scale(Category), cache(parse_sector)
    first_row: dict[str, int] = {}
    organisations = []
    for row in rows:
        kind = row.read("kind", kinds.parse, required=True) or ""
        code = row.read("code", partial(_parse_code, kind=kind), required=True) or ""
        if code and first_row.setdefault(code, row.number) != row.number:
            row.refuse(
                "code", _("%(code)s is already in row %(row)s.") % {"code": code, "row": first_row[code]}
            )
        if kind and stored_kinds.get(code, kind) != kind:
            row.refuse("kind", _("An organisation's kind cannot change: its people's roles depend on it."))
        country = row.read("country", parse_country) or ""
        organisations.append(
            Organisation(
                code=code,
                name=row.read("name", parse_line, required=True) or "",
                kind=kind,
                category=row.read("category", categories.parse) or "",
                sector_id=row.read("sector", sector_code, required=kind == Kind.OPERATOR),
                country=country,
                # A guessed zone would shift every time that its officers type.
                time_zone=row.read("time_zone", parse_time_zone, required=kind == Kind.OPERATOR) or "UTC",
                email=row.read("email", parse_email) or "",
                phone=row.read("phone", partial(parse_phone, countries=[country])) or "",
                authorised_person=row.read("authorised_person", parse_line) or "",
                has_deadlines=row.read("has_deadlines", parse_boolean) is not False,
            )
        )
    return organisations


def _read_links(row: Row, column: str, organisation: Organisation, kinds: dict[str, str]) -> list[str]:
    codes = [code for item in row.read(column, split_list) or [] for code in item.upper().split()]
    if codes and organisation.kind == Kind.AUTHORITY:
        row.refuse(column, _("Only operators have these."))
    for code in codes:
        if code not in kinds or code == organisation.code:
            row.refuse(
                column, _("%(code)s is not the code of another organisation.") % {"code": quoted(code)}
            )
        elif column == "competent_authorities" and kinds[code] == Kind.OPERATOR:
            row.refuse(column, _("%(code)s is an operator, not an authority.") % {"code": code})
    return codes


def _parse_code(raw: str, kind: str) -> str:
    code = parse_line(raw).upper()
    if kind == Kind.OPERATOR and not re.fullmatch("[A-Z]{4}", code):
        raise Refused(_("An operator's code is four letters, A to Z."))
    if not re.fullmatch("[A-Z][A-Z0-9-]{1,11}", code):
        raise Refused(_("A code is 2 to 12 letters (A to Z), digits or hyphens, starting with a letter."))
    return code


def _scale(choices: type[models.TextChoices]) -> Scale:
    return Scale(*(Level(choice.value, choice.label) for choice in choices))

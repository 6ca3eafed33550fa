import re
from collections.abc import Collection, Iterator
from functools import cache, partial

from django.utils.translation import gettext as _

from accounts.models import Category, Kind, Organisation
from accounts.organisations import account_for, snapshot_of
from administration.lists.formats import ListFormat, refuse_repeats
from coordination.escalation.readiness import Gap, gaps_in
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.countries import parse_country
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line, quoted, split_list, squash
from typed_values.times import parse_time_zone
from vocabularies.languages import language_choices
from vocabularies.lookups import parse_sector
from vocabularies.scales import Scale
from vocabularies.spreadsheets.reading import Row, raise_problems

COLUMNS = ("code", "name", "kind", "category", "sector", "country", "time_zone", "email", "phone")
LINK_COLUMNS = ("competent_authorities", "default_recipients")
COMMAS_IN_NAME = 4
OPTIONAL_COLUMNS = ("authorised_person", *LINK_COLUMNS, "has_deadlines", "language")


def _store(rows: list[Row]) -> None:
    stored = dict(Organisation.objects.values_list("code", "kind"))
    organisations = _read_rows(rows, stored)
    refuse_repeats(rows, [organisation.code for organisation in organisations], "code")
    kinds = stored | {organisation.code: organisation.kind for organisation in organisations}
    names = dict(Organisation.objects.values_list("code", "name"))
    names |= {organisation.code: organisation.name for organisation in organisations}
    codes_by_name: dict[str, list[str]] = {}
    for code, name in names.items():
        codes_by_name.setdefault(squash(name), []).append(code)
    links: dict[str, dict[str, list[str]]] = {}
    for column in LINK_COLUMNS:
        if column not in rows[0].cells:
            continue
        links[column] = {}
        for row, organisation in zip(rows, organisations, strict=True):
            links[column][organisation.code] = _read_links(row, column, organisation, kinds, codes_by_name)
    raise_problems(rows)

    fields = [name for name in rows[0].cells if name not in ("", "code", *LINK_COLUMNS)]
    Organisation.objects.bulk_create(
        organisations, update_conflicts=True, unique_fields=["code"], update_fields=fields, batch_size=500
    )
    for column, targets in links.items():
        through = getattr(Organisation, column).through
        through.objects.filter(from_organisation__in=list(targets)).delete()
        pairs: set[tuple[str, str]] = set()
        for code, target_codes in targets.items():
            pairs.update((code, target) for target in target_codes)
        through.objects.bulk_create(
            (through(from_organisation_id=code, to_organisation_id=target) for code, target in sorted(pairs)),
            batch_size=500,
        )


def _read_rows(rows: list[Row], stored_kinds: dict[str, str]) -> list[Organisation]:
    kinds = Scale.of(Kind.choices)
    categories = Scale.of(Category.choices)
    sector_code = cache(partial(parse_sector, even_retired=True))
    languages = Scale.of(language_choices())
    organisations = []
    for row in rows:
        kind = row.read("kind", kinds.parse, required=True) or ""
        code = row.read("code", partial(parse_code, kind=kind), required=True) or ""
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
                # An operator must give its zone: a wrong guess would shift all the times that its officers type.
                time_zone=row.read("time_zone", parse_time_zone, required=kind == Kind.OPERATOR) or "UTC",
                email=row.read("email", parse_email) or "",
                phone=row.read("phone", partial(parse_phone, countries=[country])) or "",
                language=row.read("language", languages.parse) or "",
                authorised_person=row.read("authorised_person", parse_line) or "",
                has_deadlines=row.read("has_deadlines", parse_boolean) is not False,
            )
        )
    return organisations


def _read_links(
    row: Row,
    column: str,
    organisation: Organisation,
    kinds: dict[str, str],
    codes_by_name: dict[str, list[str]],
) -> list[str]:
    codes = row.read(column, partial(_codes_in, codes=kinds, codes_by_name=codes_by_name)) or []
    for fault in link_faults(column, organisation, codes, kinds):
        row.refuse(column, fault)
    return codes


def _codes_in(cell: str, codes: Collection[str], codes_by_name: dict[str, list[str]]) -> list[str]:
    """Reads a list of organisations. Each is given by its code or by its whole name, which may contain commas."""
    items = split_list(cell)
    found = []
    while items:
        # Find the longest run of items that together form a name.
        named: list[str] = []
        length = min(len(items), COMMAS_IN_NAME + 1)
        while length:
            named = codes_by_name.get(squash("".join(items[:length])), [])
            if named:
                break
            length -= 1
        words = items[0].upper().split()
        if length <= 1 and all(word in codes for word in words):
            named = words
        elif len(named) > 1:
            message = _("%(typed)s could be any of these: %(codes)s. Give the code.")
            raise Refused(message % {"typed": quoted(items[0]), "codes": ", ".join(sorted(named))})
        elif not named:
            message = _("%(typed)s is neither the code nor the name of an organisation.")
            raise Refused(message % {"typed": quoted(items[0])})
        found += named
        del items[: max(length, 1)]
    return found


def link_faults(
    column: str, organisation: Organisation, codes: list[str], kinds: dict[str, str]
) -> Iterator[str]:
    if codes and organisation.kind == Kind.AUTHORITY:
        yield _("Only operators have these.")
    for code in codes:
        if code not in kinds or code == organisation.code:
            yield _("%(code)s is not the code of another organisation.") % {"code": quoted(code)}
        elif column == "competent_authorities" and kinds[code] == Kind.OPERATOR:
            yield _("%(code)s is an operator, not an authority.") % {"code": code}


def parse_code(raw: object, kind: str) -> str:
    code = parse_line(raw).upper()
    if kind == Kind.OPERATOR and not re.fullmatch("[A-Z]{4}", code):
        raise Refused(_("An operator's code is four letters, A to Z."))
    if not re.fullmatch("[A-Z][A-Z0-9-]{1,11}", code):
        raise Refused(_("A code is 2 to 12 letters (A to Z), digits or hyphens, starting with a letter."))
    return code


def _snapshots() -> dict[object, dict[str, str]]:
    organisations = Organisation.objects.prefetch_related(*LINK_COLUMNS).order_by("pk")
    return {organisation.pk: snapshot_of(organisation) for organisation in organisations.iterator(500)}


def _gaps(rows: list[Row]) -> list[Gap]:
    codes = {parse_line(row.cells["code"]).upper() for row in rows}
    return [gap for gap in gaps_in(Organisation.objects.all()) if gap.code in codes]


ORGANISATIONS = ListFormat(
    name="organisations",
    required=COLUMNS,
    optional=OPTIONAL_COLUMNS,
    snapshots=_snapshots,
    store=_store,
    account_for=account_for,
    warnings_for=_gaps,
)

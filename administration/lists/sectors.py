import re

from django.utils.translation import gettext as _

from administration.lists.formats import ListFormat, account_for_entries, read_translations, refuse_repeats
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.text import parse_line
from vocabularies.models import Sector
from vocabularies.spreadsheets.reading import Row, raise_problems

_TEXTS = ("sector", "subsector", "entity_type", "source")


def parse_sector_code(raw: object) -> str:
    code = parse_line(raw).lower()
    if not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)*", code) or len(code) > 100:
        raise Refused(
            _("A code is letters, digits and hyphens, with dots between its parts: energy.nuclear.plants.")
        )
    return code


def snapshot_of(sector: Sector) -> dict[str, str]:
    texts = {name: getattr(sector, name) for name in ("code", *_TEXTS)}
    return texts | {"retired": "yes" if sector.retired else "no"} | sector.all_translations()


def _store(rows: list[Row]) -> None:
    stored = Sector.objects.select_for_update(no_key=True).in_bulk()
    codes = [row.read("code", parse_sector_code, required=True) or "" for row in rows]
    refuse_repeats(rows, codes, "code")
    sectors = [stored.get(code) or Sector(code=code) for code in codes]
    for row, sector in zip(rows, sectors, strict=True):
        earlier = sector.all_translations()
        for name in set(_TEXTS) & set(row.cells):
            is_required = name in ("sector", "entity_type")
            setattr(sector, name, row.read(name, parse_line, required=is_required) or "")
        read_translations(row, sector, earlier)
        if "retired" in row.cells:
            sector.retired = bool(row.read("retired", parse_boolean))
    raise_problems(rows)
    Sector.objects.bulk_create(
        sectors,
        update_conflicts=True,
        unique_fields=["code"],
        update_fields=[*_TEXTS, "retired", "translations"],
        batch_size=500,
    )


SECTORS = ListFormat(
    name="sectors",
    required=("code", "sector", "subsector", "entity_type"),
    optional=("source", "retired", *Sector.translation_keys()),
    snapshots=lambda: {sector.pk: snapshot_of(sector) for sector in Sector.objects.all()},
    store=_store,
    account_for=account_for_entries,
)

"""Loads the shipped lists, without undoing what an administrator has changed."""

import csv
from typing import Any

from django.conf import settings
from django.db import transaction

from typed_values.text import split_list
from vocabularies.models import Hazard, ListEntry, Sector

Entries = dict[str, dict[str, Any]]


@transaction.atomic
def load_lists() -> int:
    """Returns how many entries it added."""
    sectors = {row["code"]: row for row in _fixture("sectors.csv")}
    return _load(Sector, sectors, "code") + _load(Hazard, _shipped_hazards(), "term")


def _load(model: type[Sector] | type[Hazard], shipped: Entries, unique: str) -> int:
    stored: list[ListEntry] = list(model.objects.select_for_update(no_key=True))
    by_key = {entry.shipped_key: entry for entry in stored if entry.shipped}
    by_unique = {getattr(entry, unique): entry for entry in stored}
    added: list[Any] = []
    for key, values in shipped.items():
        # The shipped entry may have gained a code, or an administrator may have added it before it was shipped.
        entry = by_key.get(key) or by_unique.get(values[unique])
        if entry is None:
            added.append(model(**values, shipped=values))
        elif entry.shipped != values and (key in by_key or not entry.shipped.get("code")):
            # The entry keeps its old unique value if another entry already has the new one.
            is_taken = by_unique.get(values[unique], entry) != entry
            _upgrade(entry, values, frozen=unique if is_taken else "")
    model.objects.bulk_create(added, ignore_conflicts=True)
    return len(added)


def _upgrade(entry: ListEntry, values: dict[str, Any], *, frozen: str) -> None:
    """Updates each field that still has its previously shipped value, except the field named by `frozen`."""
    for name, value in values.items():
        if name != frozen and getattr(entry, name) == entry.shipped.get(name):
            setattr(entry, name, value)
    entry.shipped = values
    entry.save()


def _shipped_hazards() -> Entries:
    first_wording = {row["code"]: row["term"] for row in _fixture("hazards-etl-1.0.csv")}
    synonyms = {row["term"]: split_list(row["synonyms"]) for row in _fixture("hazard-synonyms.csv")}
    hazards: Entries = {}
    for row in _fixture("hazards-etl-2.0.csv") + _fixture("hazards-extra.csv"):
        older_term = first_wording.get(row["code"], "")
        if older_term == row["term"]:
            older_term = ""
        hazards[row["code"] or row["term"]] = {
            "code": row["code"] or None,
            "term": row["term"],
            "older_term": older_term,
            "synonyms": synonyms.get(row["term"], []),
            "cap_categories": split_list(row["cap_categories"]),
            "subcategories": row["subcategories"],
        }
    return hazards


def _fixture(name: str) -> list[dict[str, str]]:
    with (settings.CWA_RESOURCE_DIR / "fixtures" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

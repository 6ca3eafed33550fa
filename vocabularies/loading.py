import csv

from django.conf import settings
from django.db import transaction

from typed_values.text import split_list
from vocabularies.models import Hazard, Sector


@transaction.atomic
def load_lists() -> int:
    """Adds the shipped entries that are missing and leaves the rest as they are. Returns how many it added."""
    codes = set(Sector.objects.values_list("code", flat=True))
    sectors = [Sector(**row) for row in _fixture("sectors.csv") if row["code"] not in codes]
    known = {key for row in Hazard.objects.values_list("shipped_as", "code", "term") for key in row if key}
    hazards = [hazard for hazard in _shipped_hazards() if not {hazard.shipped_as, hazard.term} & known]
    Sector.objects.bulk_create(sectors, ignore_conflicts=True)
    Hazard.objects.bulk_create(hazards, ignore_conflicts=True)
    return len(sectors) + len(hazards)


def _shipped_hazards() -> list[Hazard]:
    first_wording = {row["code"]: row["term"] for row in _fixture("hazards-etl-1.0.csv")}
    synonyms = {row["term"]: split_list(row["synonyms"]) for row in _fixture("hazard-synonyms.csv")}
    return [
        Hazard(
            code=row["code"] or None,
            term=row["term"],
            older_term=older if (older := first_wording.get(row["code"], "")) != row["term"] else "",
            synonyms=synonyms.get(row["term"], []),
            cap_categories=split_list(row["cap_categories"]),
            subcategories=row["subcategories"],
            shipped_as=row["code"] or row["term"],
        )
        for row in _fixture("hazards-etl-2.0.csv") + _fixture("hazards-extra.csv")
    ]


def _fixture(name: str) -> list[dict[str, str]]:
    with (settings.CWA_RESOURCE_DIR / "fixtures" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

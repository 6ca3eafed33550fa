"""The figures of a group of incidents. The functions take plain rows, which a report can store as JSON."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone

from coordination.assessing import outweighs
from coordination.sorting import WORST_FIRST
from coordination.totals import Totals, total_of
from incidents.models import IncidentAccess, Status
from incidents.toll import SUMMED
from vocabularies.languages import current_language, sort_key, translated_languages
from vocabularies.models import Sector

# One incident. See `rows_of` and `described_rows_of` for its keys.
Row = dict[str, Any]
# A text in each language. English is under "".
Names = Mapping[str, str]

_COLUMNS = (
    "incident_id",
    "status",
    "still_shared",
    "severity",
    "incident_type",
    "sector_id",
    "duplicate_of_id",
    *SUMMED,
)


class Services(NamedTuple):
    sector: str
    down: int
    restored: int


def rows_of(incidents: QuerySet[IncidentAccess], *more: str, **named: F) -> list[Row]:
    """Returns a plain row for each incident, worst first. `more` and `named` add columns."""
    is_restored = Q(status=Status.CLOSED) | Q(described_by__restored_at__lte=timezone.now())
    restored = Case(When(is_restored, then=True), default=False)
    return [*incidents.order_by(*WORST_FIRST).values(*_COLUMNS, *more, is_restored=restored, **named)]


def described_rows_of(incidents: QuerySet[IncidentAccess]) -> list[Row]:
    """Returns rows that also hold what is needed to name each incident and to draw it on a map.

    The hazard is the reported one, not the centre's assessment.
    """
    rows = rows_of(
        incidents,
        "latitude",
        "longitude",
        area=F("described_by__area"),
        hazard=F("described_by__hazard"),
        hazard_names=F("described_by__hazard_names"),
        operator_name=F("latest__business_name"),
        classification=F("latest__classification"),
    )
    for row in rows:
        row["hazard"] = {"": row["hazard"], **row.pop("hazard_names")}
    return rows


def in_language(names: Names) -> str:
    return names.get(current_language()) or names[""]


def standing(rows: Iterable[Row]) -> list[Row]:
    """Leaves out the cancelled incidents and the duplicates."""
    return [row for row in rows if row["status"] != Status.CANCELLED and not row["duplicate_of_id"]]


def doubtful_duplicates(rows: Sequence[Row]) -> list[str]:
    """Returns the IDs of duplicates that the toll may not fully cover.

    Their original is either not among the rows, or states lower figures.
    """
    by_id = {row["incident_id"]: row for row in rows}
    doubtful = []
    for row in rows:
        if row["duplicate_of_id"] and row["status"] != Status.CANCELLED:
            original = by_id.get(row["duplicate_of_id"])
            if original is None or outweighs(row, original):
                doubtful.append(row["incident_id"])
    return doubtful


def counted(rows: Iterable[Row]) -> list[Row]:
    """Leaves out cancelled incidents, duplicates and threats, as coordination.totals does."""
    return [row for row in standing(rows) if row["incident_type"] == "true_incident"]


def totals_in(rows: Iterable[Row]) -> Totals:
    rows = counted(rows)
    return {name: total_of(row[name] for row in rows) for name in SUMMED}


def counts_in(rows: Sequence[Row]) -> dict[str, int]:
    rows = standing(rows)
    still_open = [row for row in rows if row["status"] == Status.OPEN and row["still_shared"]]
    return {
        "incidents": len(rows),
        "open": len(still_open),
        "extreme": sum(row["severity"] == "extreme" for row in still_open),
        "threats": len(rows) - len(counted(rows)),
    }


def sector_names(rows: Iterable[Row]) -> dict[str, Names]:
    """Returns the name of the whole sector, such as Energy, for each sector code in the rows."""
    names: dict[str, Names] = {}
    sectors = Sector.objects.filter(pk__in={row["sector_id"] for row in rows})
    for sector in sectors.only("sector", "translations"):
        names[sector.pk] = {
            "": sector.sector,
            **{code: sector.text("sector", code) for code in translated_languages()},
        }
    return names


def services_in(rows: Iterable[Row], names: Mapping[str, Names]) -> list[Services]:
    """A true incident's service is down until it is reported as restored, or the incident is closed."""
    labels = {code: in_language(each) for code, each in names.items()}
    states: dict[str, list[bool]] = {}
    for row in counted(rows):
        states.setdefault(labels[row["sector_id"]], []).append(row["is_restored"])
    services = [Services(sector, each.count(False), each.count(True)) for sector, each in states.items()]
    return sorted(services, key=lambda each: (-each.down, sort_key(each.sector)))

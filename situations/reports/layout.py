"""What the templates need to show a situation report, in the active language."""

from itertools import groupby
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from incidents.display import format_count
from incidents.models import Status
from incidents.ranking import SEVERITIES
from incidents.toll import SUMMED
from situations import figures
from situations.figures import Row
from situations.models import SituationReport
from situations.reports.drawing import draw_map
from typed_values.times import format_local, format_utc
from vocabularies import scales

ON_FIRST_PAGE = 10
LONGEST_NAME = 70


def lay_out(report: SituationReport) -> dict[str, Any]:
    rows = report.content["rows"]
    before = report.content.get("before")
    totals = figures.totals_in(rows)
    zone = ZoneInfo(report.time_zone)
    sums = []
    for name, label in SUMMED.items():
        was = before["totals"][name] if before else None
        has_changed = bool(before) and was != totals[name]["total"]
        sums.append({"name": name, "label": label, "was": was, "has_changed": has_changed, **totals[name]})
    return {
        "report": report,
        "exercise_code": report.situation.exercise,
        "issued": (format_local(report.issued_at, zone), format_utc(report.issued_at)),
        "next": format_local(report.next_at, zone) if report.next_at else None,
        "sums": sums,
        "counts": figures.counts_in(rows),
        "before": before,
        "services": figures.services_in(rows, report.content["sectors"]),
        "map": draw_map(rows, numbered=ON_FIRST_PAGE),
        "worst": [_in_words(row) for row in rows[:ON_FIRST_PAGE]],
        "rest": _rest(rows[ON_FIRST_PAGE:]),
    }


def _in_words(row: Row) -> Row:
    level = scales.SEVERITY[row["severity"]]
    return row | {
        "level": level,
        "what": _hazard_and_area(row),
        "states": _states(row),
        "figures": _figures(row),
    }


def _figures(row: Row) -> list[str]:
    if row["incident_type"] != "true_incident":
        return []
    return [f"{label}\u00a0{format_count(row[name])}" for name, label in SUMMED.items() if row[name]]


def _hazard_and_area(row: Row) -> str:
    hazard = _short(figures.in_language(row["hazard"]))
    return f"{hazard[:1].upper()}{hazard[1:]} · {_short(row['area'])}"


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_NAME else Truncator(text).chars(LONGEST_NAME)


def _states(row: Row) -> list[str]:
    states = []
    if row["incident_type"] != "true_incident":
        states.append(_("Threat"))
    if not row["still_shared"]:
        states.append(_("May be out of date"))
    elif row["status"] == Status.CLOSED:
        states.append(str(Status.CLOSED.label))
    elif row["is_restored"]:
        states.append(pgettext("service", "Restored"))
    if row.get("change") == "new":
        states.append(_("New"))
    elif row.get("change") == "worse":
        states.append(_("Worse"))
    return states


def _rest(rows: list[Row]) -> list[tuple[scales.Level, list[str]]]:
    """Returns one line of plain text for each incident, grouped by severity.

    A table with hundreds of rows would take far longer to print.
    """
    groups = []
    by_severity = sorted(rows, key=lambda row: SEVERITIES.index(row["severity"]))
    for severity, group in groupby(by_severity, key=lambda row: row["severity"]):
        groups.append((scales.SEVERITY[severity], [_line(row) for row in group]))
    return groups


def _line(row: Row) -> str:
    parts = [
        row["incident_id"],
        _hazard_and_area(row),
        _short(row["operator_name"]),
        *_figures(row),
        *_states(row),
    ]
    return " · ".join(parts)

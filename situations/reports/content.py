"""What a situation report holds. It has nothing of a restricted incident, not even in a total.

The content is JSON: `rows`, worst first (see situations.figures); `sectors`, their names; and from the second report
on `before`, with the `number`, `totals` and `counts` of the last report, and how many incidents have since become
`new`, `worse`, `restored` or `withdrawn`.
"""

from typing import Any, NamedTuple

from incidents.headlines import shifts_between
from incidents.models import IncidentAccess
from situations import figures
from situations.access import members_of
from situations.figures import Row
from situations.models import Mention, Situation, SituationReport

Content = dict[str, Any]
_COMPARED = ("severity", "incident_type", "dead", "hurt", "in_need_of_rescue", "missing")


class Gathered(NamedTuple):
    content: Content
    classification: str
    # How many incidents were left out as restricted. Only the centre is shown this.
    restricted: int
    # The incidents that the content uses, including those in the figures of the last report.
    incident_ids: set[str]


def gather(situation: Situation, last: SituationReport | None) -> Gathered:
    members = figures.standing(figures.described_rows_of(members_of(situation)))
    rows = [row for row in members if row["classification"] != "restricted"]
    content: Content = {"rows": rows, "sectors": figures.sector_names(rows)}
    earlier: list[Row] = []
    if last:
        earlier = _rows_still_allowed(last, situation)
        content["before"] = _compare(earlier, rows) | {"number": last.number}
    drawn_on = [*rows, *earlier]
    is_sensitive = any(row["classification"] == "sensitive" for row in drawn_on)
    return Gathered(
        content,
        classification="sensitive" if is_sensitive else "unclassified",
        restricted=len(members) - len(rows),
        incident_ids={row["incident_id"] for row in drawn_on},
    )


def _rows_still_allowed(last: SituationReport, situation: Situation) -> list[Row]:
    """Returns the last report's rows, without the incidents that have since been restricted.

    Incidents that have since become sensitive are marked as sensitive.
    """
    mentioned = Mention.objects.filter(report=last).values("incident")
    incidents = IncidentAccess.objects.filter(organisation=situation.organisation_id, incident__in=mentioned)
    classifications = dict(incidents.values_list("incident", "latest__classification"))
    rows = []
    for row in last.content["rows"]:
        # This is None for an incident that was deleted after the retention period.
        classification = classifications.get(row["incident_id"])
        if classification == "sensitive":
            rows.append(row | {"classification": "sensitive"})
        elif classification == "unclassified":
            rows.append(row)
    return rows


def _compare(earlier: list[Row], rows: list[Row]) -> Content:
    """Returns the earlier figures and counts the changes. It also marks each row with how it has changed."""
    by_id = {row["incident_id"]: row for row in earlier}
    for row in rows:
        row["change"] = _change(by_id.pop(row["incident_id"], None), row)
    changes = [row["change"] for row in rows]
    return {
        "totals": {name: total["total"] for name, total in figures.totals_in(earlier).items()},
        "counts": figures.counts_in(earlier),
        **{name: changes.count(name) for name in ("new", "worse", "restored")},
        "withdrawn": len(by_id),
    }


def _change(before: Row | None, row: Row) -> str:
    if before is None:
        return "new"
    compared = {name: before[name] for name in _COMPARED}
    if any(shift.is_worse for shift in shifts_between(compared, row)):
        return "worse"
    return "restored" if row["is_restored"] and not before["is_restored"] else ""

"""The summary as tables, with the previous period beside each figure.

The page, the PDF and the XLSX file share these tables.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from duties.summary.counting import Figures

HEADLINES = {
    "notifications": _("Reports received"),
    "incidents": _("Incidents"),
    "threats": _("Of these, threats"),
    "cross_border": _("Of these, with effects abroad"),
    "cancelled": _("Cancelled, counted apart"),
    "notices": _("Notices given"),
}
BREAKDOWNS = {
    "by_sector": _("By sector"),
    "by_subsector": _("By subsector"),
    "by_severity": _("By severity"),
    "by_cap_category": _("By CAP category"),
    "by_duration": _("By duration"),
    "by_users": _("By users affected"),
    "by_affected_country": _("Other countries affected"),
    "by_notice_recipient": _("Notices given, by recipient"),
    "by_hazard": _("By hazard"),
}
COLUMNS = ("from", "to", "figure", "key", "label", "value")


@dataclass
class Line:
    key: str
    label: StrOrPromise
    now: int | None = 0
    before: int | None = 0
    # A percentage of the longest bar. It is text, so that no locale gives it a decimal comma.
    length: str = "0"
    length_before: str = "0"


def headlines_of(summary: Figures) -> list[Line]:
    before = summary["before"]
    lines = [Line(name, label, summary[name], before[name]) for name, label in HEADLINES.items()]
    users = Line(
        "users_affected",
        _("Users affected"),
        summary["users_affected"]["total"],
        before["users_affected"]["total"],
    )
    return [*lines, users]


def charts_of(summary: Figures) -> list[tuple[str, StrOrPromise, list[Line]]]:
    """Returns the name, title and lines of each chart that has anything to show."""
    charts: list[tuple[str, StrOrPromise, list[Line]]] = []
    for name, title in BREAKDOWNS.items():
        lines = {each["key"]: Line(each["key"], each["label"], each["incidents"]) for each in summary[name]}
        for each in summary["before"][name]:
            line = lines.setdefault(each["key"], Line(each["key"], each["label"]))
            line.before = each["incidents"]
        longest = max((each["incidents"] for each in summary[name] + summary["before"][name]), default=0)
        if not longest:
            continue
        for line in lines.values():
            line.length = f"{(line.now or 0) / longest:.1%}"
            line.length_before = f"{(line.before or 0) / longest:.1%}"
        charts.append((name, title, list(lines.values())))
    return charts


def as_rows(summary: Figures) -> Iterator[list[Any]]:
    """Yields a row for each figure and period, under the name that it has in the API."""
    for figures in (summary, summary["before"]):
        period = [figures["from"], figures["to"]]
        for name, label in HEADLINES.items():
            yield [*period, name, None, str(label), figures[name]]
        for key, value in figures["users_affected"].items():
            yield [*period, "users_affected", key, str(_("Users affected")), value]
        for name in BREAKDOWNS:
            for each in figures[name]:
                yield [*period, name, each["key"], each["label"], each["incidents"]]

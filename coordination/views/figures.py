from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts import audit
from accounts.guards import for_members
from accounts.models import Action, Person
from coordination.deadlines import State
from coordination.filters import Selection
from coordination.models import Step
from coordination.models.deadlines import kind_of
from coordination.statistics import Figures, statistics_of
from coordination.views.filter_bar import render_selection
from coordination.views.memory import mailbox_position, name_for_view, remembered
from incidents.display import format_duration
from vocabularies import scales
from vocabularies.spreadsheets.writing import download

BARS_SHOWN = 12
MONTHS_CHARTED = 12
# Any change to an incident shows at once. A deadline that has just passed shows after this long.
FIGURES_KEPT_SECONDS = 30


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    # A percentage of the longest bar. It is text, so that no locale gives it a decimal comma.
    length: str
    query: str = ""
    colour: str = ""


@require_safe
@for_members
def statistics_page(request: HttpRequest, person: Person) -> HttpResponse:
    # A search reads its index at once. The position must not be newer than that.
    mailbox_position(request)
    selection = Selection(person, request.GET)
    work_out = partial(statistics_of, person, selection.incidents)
    figures = remembered(
        request,
        name_for_view(request, "statistics"),
        work_out,
        seconds=FIGURES_KEPT_SECONDS,
        cache_name="views",
    )
    titles = {
        "severity": _("By severity"),
        "sector": _("By sector"),
        "hazard": _("By hazard"),
        "country": _("By country"),
    }
    charts = []
    for name, title in titles.items():
        bars = _bars(figures[f"by_{name}"], name, selection.query)
        charts.append((title, bars[:BARS_SHOWN], bars[BARS_SHOWN:]))
    counts = figures["casualties"]["counts"]
    casualties = [
        (_("Casualties"), [(level, counts[level.value]) for level in scales.CASUALTY_COUNTS]),
        (_("By triage"), [(level, counts[level.value]) for level in scales.TRIAGE_COUNTS]),
    ]
    context = {
        "figures": figures,
        "true_incidents": figures["incidents"] - figures["threats"],
        "totals": figures["toll"] | {"users_affected": figures["users_affected"]},
        "only_threats": _query_with(selection.query, incident_type="threat"),
        "only_true": _query_with(selection.query, incident_type="true_incident"),
        "periods": _periods(selection.query),
        "months": _bars(figures["by_month"]),
        "charted_months": _bars(figures["by_month"][-MONTHS_CHARTED:]),
        "charts": charts,
        "casualties": casualties,
        "durations": [
            (_("Occurrence to initial report"), _in_words(figures["seconds_to_report"])),
            (_("Receipt to acknowledgement"), _in_words(figures["seconds_to_acknowledge"])),
            (_("Occurrence to restoration"), _in_words(figures["seconds_to_restore"])),
        ],
        "deadlines": _deadline_charts(figures["deadlines"]),
    }
    return render_selection(request, "desk/statistics.html", selection, context)


@require_safe
@for_members
def export(request: HttpRequest, person: Person, extension: str) -> HttpResponseBase:
    selection = Selection(person, request.GET)
    if selection.errors:
        return render_selection(request, "desk/statistics.html", selection, {})
    prefix = "EXERCISE-" if selection.exercise else ""
    name = f"{prefix}statistics-{timezone.localdate()}.{extension}"
    audit.record(Action.EXPORTED, person, name, details=selection.summary)
    rows = _as_rows(statistics_of(person, selection.incidents))
    return download(name, ("figure", "key", "label", "value"), rows)


def _as_rows(figures: Figures, path: str = "") -> Iterator[list[Any]]:
    """Yields a row for each number, under the name that it has in the API."""
    for name, value in figures.items():
        if isinstance(value, dict):
            yield from _as_rows(value, f"{path}{name}.")
        elif isinstance(value, list):
            for entry in value:
                yield [path + name, entry["key"], entry["label"], entry["incidents"]]
        else:
            yield [path + name, None, None, value]


def _bars(entries: list[Figures], name: str = "", query: QueryDict | None = None) -> list[Bar]:
    longest = max((entry["incidents"] for entry in entries), default=0) or 1
    bars = []
    for entry in entries:
        bar_query = ""
        if query is not None and entry["key"]:
            bar_query = _query_with(query, **{name: entry["key"]})
        colour = ""
        if name == "severity":
            colour = scales.SEVERITY[entry["key"]].colour or ""
        length = f"{entry['incidents'] / longest:.1%}"
        bars.append(Bar(entry["label"], entry["incidents"], length, bar_query, colour))
    return bars


def _deadline_charts(counts: Figures) -> list[tuple[str, list[Bar]]]:
    titles = {
        "initial": _("Deadline for the initial report"),
        "detailed": _("Deadline for the detailed report"),
    }
    if set(counts) - set(titles):
        for step in Step.objects.select_related("rule"):
            titles.setdefault(kind_of(step.rule.code, step.code), f"{step} · {step.rule}")
    charts = []
    for kind, states in counts.items():
        entries = [{"label": State(state).label, "incidents": count} for state, count in states.items()]
        charts.append((titles.get(kind, kind), _bars(entries)))
    return charts


def _in_words(spread: Figures) -> dict[str, Any]:
    durations = {name: spread[name] for name in ("median", "percentile_90") if spread[name] is not None}
    return spread | {name: format_duration(timedelta(seconds=seconds)) for name, seconds in durations.items()}


def _periods(query: QueryDict) -> list[tuple[str, str, bool]]:
    """Returns the label and the query of each period that is offered, and whether it is the period shown."""
    today = timezone.localdate()
    shown = (query.get("from", ""), query.get("to", ""))
    periods = {
        _("Last 30 days"): (today - timedelta(days=29), ""),
        _("This year"): (date(today.year, 1, 1), ""),
        _("Last year"): (date(today.year - 1, 1, 1), date(today.year - 1, 12, 31)),
        _("All time"): ("", ""),
    }
    offered = []
    for label, (start, end) in periods.items():
        period_query = _query_with(query, **{"from": str(start), "to": str(end)})
        is_shown = (str(start), str(end)) == shown
        offered.append((label, period_query, is_shown))
    return offered


def _query_with(query: QueryDict, **values: str) -> str:
    changed = query.copy()
    for name, value in values.items():
        changed.setlist(name, [value] if value else [])
    return changed.urlencode()

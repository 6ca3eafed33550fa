"""The inbox, the map and the wall: three views of one selection."""

import json

from django.core.exceptions import BadRequest
from django.db.models import TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts import audit
from accounts.guards import for_members
from accounts.models import Action, Person
from coordination import inbox
from coordination.filters import Selection
from coordination.overview import current, overview_for
from coordination.sorting import SORTS, WORST_FIRST, sort_faults, sorted_page
from coordination.totals import totals_of
from coordination.views import exporting
from coordination.views.filter_bar import render_selection
from coordination.views.memory import allow_lag, has_lagged, name_for_view, note_position, remembered
from coordination.views.rows import drawn_rows, shifts_of, with_handling
from incidents.access import load_summaries
from incidents.models import IncidentAccess
from typed_values import Refused
from vocabularies import scales
from vocabularies.languages import current_language
from vocabularies.models import Hazard

# It has moved, and stays importable from here.
export = exporting.export

WALL_ROWS = 12
MAP_LIMIT = 10_000
# How long a drawn list is shared if nothing changes, and how old it may be in a surge.
LIST_KEPT_SECONDS, LIST_LAG_SECONDS = 10, 1


@require_safe
@for_members
def inbox_page(request: HttpRequest, person: Person) -> HttpResponse:
    allow_lag(request)
    if request.headers.get("X-Refresh") == "parts":
        response = _answer_open_inbox(request, person)
    else:
        selection = _inbox_selection(request, person)
        response = render_selection(request, "desk/inbox.html", selection, _list_context(request, selection))
    if has_lagged(request):
        response["X-Behind"] = "yes"
    return response


def _inbox_selection(request: HttpRequest, person: Person) -> Selection:
    selection = Selection(person, request.GET, also_allowed=("cursor", "sort"))
    selection.errors |= sort_faults(request.GET.get("sort", ""))
    return selection


def _answer_open_inbox(request: HttpRequest, person: Person) -> HttpResponse:
    """The pulse in a header, and the page's live parts if anything has changed since the position that it shows."""
    counts = inbox.pulse(person)
    note_position(request, counts["position"])
    if request.headers.get("X-Shown") == str(counts["position"]):
        response = HttpResponse(status=204)
    else:
        response = _live_parts(request, _inbox_selection(request, person))
    response["X-Pulse"] = json.dumps(counts)
    return response


def _live_parts(request: HttpRequest, selection: Selection) -> HttpResponse:
    """The list is drawn once for all the desks that show the same one."""
    person = selection.person
    if selection.errors:
        return HttpResponse(status=400)
    audit.record_reading(Action.LISTED, person, "incidents")

    def draw_list() -> str:
        # It is drawn without the request, so that it cannot hold anything of the person who asked first.
        context = _list_context(request, selection) | {
            "selection": selection,
            "query": selection.query.urlencode(),
        }
        if selection.errors:
            raise BadRequest("The cursor is not valid.")
        return render_to_string("desk/inbox_shared.html", context)

    name = name_for_view(request, "list")
    shared = remembered(
        request, name, draw_list, seconds=LIST_KEPT_SECONDS, lag_seconds=LIST_LAG_SECONDS, cache_name="views"
    )
    return render(request, "desk/inbox_parts.html", {"selection": selection, "shared": shared})


def _list_context(request: HttpRequest, selection: Selection) -> dict[str, object]:
    person, exercise = selection.person, selection.exercise
    sort, cursor = request.GET.get("sort", ""), request.GET.get("cursor", "")
    page: list[IncidentAccess] = []
    next_cursor = None
    try:
        if not selection.errors:
            page, next_cursor = sorted_page(with_handling(selection.incidents), sort, cursor, inbox.PAGE_SIZE)
    except Refused as refusal:
        selection.errors["cursor"] = [str(refusal)]
    context: dict[str, object] = {
        "rows": drawn_rows(person, page, may_select=person.is_reviewer),
        "is_later_page": bool(cursor),
        "next_cursor": next_cursor,
        "sort": sort if sort in SORTS else "",
    }
    if not person.employer.is_operator and not selection.errors:
        context["overview"] = remembered(
            request, f"overview:{exercise}", lambda: overview_for(person, exercise)
        )
    if selection.query or sort or cursor:
        # A filter left on must not hide a new report.
        context["waiting_elsewhere"] = inbox.is_waiting_elsewhere(person, exercise, page)
    return context


@require_safe
@for_members
def pulse(request: HttpRequest, person: Person) -> HttpResponse:
    return JsonResponse(inbox.pulse(person))


@require_safe
@for_members
def map_page(request: HttpRequest, person: Person) -> HttpResponse:
    return render_selection(
        request, "desk/map.html", Selection(person, request.GET), {"severities": scales.SEVERITY}
    )


@require_safe
@for_members
def wall(request: HttpRequest, person: Person) -> HttpResponse:
    selection = Selection(person, request.GET)
    ongoing = inbox.in_the_picture(selection.incidents)
    page = load_summaries(list(ongoing.order_by(*WORST_FIRST)[:WALL_ROWS]))
    # A situation's toll is that of all its incidents, however long ago they were closed.
    counted = selection.incidents if "situation" in selection.query else current(selection.incidents)
    context = {
        "selection": selection,
        "rows": [(incident_access, shifts_of(incident_access)) for incident_access in page],
        "totals": totals_of(counted),
        "total": ongoing.count(),
        "severities": scales.SEVERITY,
    }
    return render(request, "desk/wall.html", context, status=400 if selection.errors else 200)


@require_safe
@for_members
def map_data(request: HttpRequest, person: Person) -> HttpResponse:
    """Each incident is a list and not an object, because there may be thousands."""
    selection = Selection(person, request.GET)
    if selection.errors:
        return JsonResponse(selection.errors, status=400)
    columns = ("incident_id", "latitude", "longitude", "severity", "acknowledged")
    later = ("incident_type", "dead", "hurt", "in_need_of_rescue", "missing")
    details = ("radius", "outline", "area", "business_name")
    hazard = Coalesce(
        KeyTextTransform(current_language(), "described_by__hazard_names"),
        "described_by__hazard",
        output_field=TextField(),
    )
    worst_first = inbox.in_the_picture(selection.incidents).order_by(*WORST_FIRST)[: MAP_LIMIT + 1]
    described = [f"described_by__{name}" for name in details]
    found = list(worst_first.values_list(*columns, *described, *later, hazard, "assessed_hazard"))
    terms = Hazard.objects.in_bulk({row[-1] for row in found} - {None})
    rows = []
    for *row, reported, assessed in found:
        rows.append([*row, str(terms[assessed]) if assessed else reported])
    return JsonResponse(
        {
            "columns": [*columns, *details, *later, "hazard"],
            "rows": rows[:MAP_LIMIT],
            "more": len(rows) > MAP_LIMIT,
        }
    )

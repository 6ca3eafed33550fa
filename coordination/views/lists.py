"""The inbox, the map and the exports: three views of one selection."""

from django.db.models import TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts import audit
from accounts.guards import for_members
from accounts.models import Action, Person
from coordination import inbox
from coordination.filters import Selection
from coordination.overview import current, overview_for
from coordination.sorting import SORTS, WORST_FIRST, sort_faults, sorted_page
from coordination.totals import totals_of
from coordination.views.filter_bar import render_selection
from coordination.views.memory import allow_lag, has_lagged, remembered
from coordination.views.rows import drawn_rows, shifts_of, with_handling
from exchange.formats import exports
from incidents.models import IncidentAccess
from typed_values import Refused
from vocabularies import scales
from vocabularies.languages import current_language
from vocabularies.models import Hazard
from vocabularies.spreadsheets.writing import download, streamed

WALL_ROWS = 12
MAP_LIMIT = 10_000


@require_safe
@for_members
def inbox_page(request: HttpRequest, person: Person) -> HttpResponse:
    allow_lag(request)
    selection = Selection(person, request.GET, also_allowed=("cursor", "sort"))
    sort = request.GET.get("sort", "")
    selection.errors |= sort_faults(sort)
    page: list[IncidentAccess] = []
    cursor = None
    try:
        if not selection.errors:
            incidents = with_handling(selection.incidents)
            page, cursor = sorted_page(incidents, sort, request.GET.get("cursor", ""), inbox.PAGE_SIZE)
    except Refused as refusal:
        selection.errors["cursor"] = [str(refusal)]
    context: dict[str, object] = {
        "rows": drawn_rows(person, page, may_select=person.is_reviewer),
        "next_cursor": cursor,
        "sort": sort if sort in SORTS else "",
    }
    if not person.employer.is_operator and not selection.errors:
        exercise = selection.exercise
        context["overview"] = remembered(
            request, f"overview:{exercise}", lambda: overview_for(person, exercise)
        )
    if selection.query or sort or "cursor" in request.GET:
        # A filter left on must not hide a new report.
        context["waiting_elsewhere"] = (
            inbox.waiting(person, selection.exercise).exclude(pk__in=[known.pk for known in page]).exists()
        )
    response = render_selection(request, "desk/inbox.html", selection, context)
    if has_lagged(request):
        response["X-Behind"] = "yes"
    return response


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
    page = inbox.with_reports(list(ongoing.order_by(*WORST_FIRST)[:WALL_ROWS]))
    # A situation's toll is that of all its incidents, however long ago they were closed.
    counted = selection.incidents if "situation" in selection.query else current(selection.incidents)
    context = {
        "selection": selection,
        "rows": [(known, shifts_of(known)) for known in page],
        "totals": totals_of(counted),
        "total": ongoing.count(),
        "severities": scales.SEVERITY,
    }
    return render(request, "desk/wall.html", context, status=400 if selection.errors else 200)


@require_safe
@for_members
def map_data(request: HttpRequest, person: Person) -> HttpResponse:
    """Rows, not objects, because there may be thousands."""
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


@require_safe
@for_members
def export(request: HttpRequest, person: Person, extension: str) -> HttpResponseBase:
    selection = Selection(person, request.GET)
    if selection.errors:
        return render_selection(request, "desk/inbox.html", selection, {})
    rows = exports.records(selection.incidents.order_by(*inbox.ORDER))
    name = f"{'EXERCISE-' if selection.exercise else ''}incidents-{timezone.localdate()}.{extension}"
    audit.record(Action.EXPORTED, person, name, details=selection.summary)
    if extension == "geojson":
        return streamed(name, exports.as_geojson(rows), "application/geo+json")
    return download(name, exports.COLUMNS, map(exports.cells_of, rows))

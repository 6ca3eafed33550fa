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
from coordination.views.filter_bar import render_selection
from coordination.views.rows import drawn_rows, with_handling
from exchange.formats import exports
from typed_values import Refused
from vocabularies import scales
from vocabularies.languages import current_language
from vocabularies.spreadsheets.writing import download, streamed

WALL_ROWS = 12
MAP_LIMIT = 10_000


@require_safe
@for_members
def inbox_page(request: HttpRequest, person: Person) -> HttpResponse:
    selection = Selection(person, request.GET, also_allowed=("cursor",))
    try:
        page, cursor = inbox.page_of(
            with_handling(selection.incidents), request.GET.get("cursor", ""), inbox.PAGE_SIZE
        )
    except Refused as refusal:
        selection.errors["cursor"], page, cursor = [str(refusal)], [], None
    context: dict[str, object] = {"rows": drawn_rows(person, page), "next_cursor": cursor}
    if selection.query or "cursor" in request.GET:
        # A filter left on must not hide a new report.
        context["waiting_elsewhere"] = (
            inbox.waiting(person, selection.exercise).exclude(pk__in=[known.pk for known in page]).exists()
        )
    return render_selection(request, "desk/inbox.html", selection, context)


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
    ongoing = inbox.ongoing(selection.incidents)
    page, _cursor = inbox.page_of(ongoing, "", WALL_ROWS)
    context = {
        "selection": selection,
        "rows": inbox.with_reports(page),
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
    details = ("radius", "outline", "area", "business_name")
    hazard = Coalesce(
        KeyTextTransform(current_language(), "described_by__hazard_names"),
        "described_by__hazard",
        output_field=TextField(),
    )
    worst_first = inbox.ongoing(selection.incidents).order_by(*inbox.ORDER)[: MAP_LIMIT + 1]
    rows = list(worst_first.values_list(*columns, *(f"described_by__{name}" for name in details), hazard))
    return JsonResponse(
        {"columns": [*columns, *details, "hazard"], "rows": rows[:MAP_LIMIT], "more": len(rows) > MAP_LIMIT}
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

"""Exports a selection of incidents, and says how far a long export has got."""

import time
from contextlib import suppress

from django.core.cache import cache
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts import audit
from accounts.guards import for_members
from accounts.models import Action, Person
from coordination import inbox
from coordination.filters import Selection
from coordination.views.filter_bar import render_selection
from exchange.formats import exports
from vocabularies.spreadsheets.writing import download, streamed

PROGRESS_SECONDS = 1
# An export that has reported no progress for this long counts as broken off.
PROGRESS_KEPT_SECONDS = 15


@require_safe
@for_members
def export(request: HttpRequest, person: Person, extension: str) -> HttpResponseBase:
    selection = Selection(person, request.GET)
    if selection.errors:
        return render_selection(request, "desk/inbox.html", selection, {})
    rows = exports.records(selection.incidents.order_by(*inbox.ORDER), _Progress(person).note)
    prefix = "EXERCISE-" if selection.exercise else ""
    name = f"{prefix}incidents-{timezone.localdate()}.{extension}"
    audit.record(Action.EXPORTED, person, name, details=selection.summary)
    if extension == "geojson":
        return streamed(name, exports.as_geojson(rows), "application/geo+json")
    return download(name, exports.COLUMNS, map(exports.cells_of, rows))


@require_safe
@for_members
def export_progress(request: HttpRequest, person: Person) -> HttpResponse:
    """Returns the progress of the export that this person is downloading.

    Both numbers are 0 if there is none.
    """
    done, total = cache.get(_key_for(person), (0, 0))
    return JsonResponse({"done": done, "total": total})


class _Progress:
    """Keeps an export's progress in the database, because another process may be asked for it."""

    def __init__(self, person: Person) -> None:
        self._key = _key_for(person)
        self._noted_at = time.monotonic()
        self._was_noted = False

    def note(self, done: int, total: int) -> None:
        # An export must work on a full disk too.
        with suppress(OperationalError, OSError):
            if done == total and self._was_noted:
                cache.delete(self._key)
            elif done < total and time.monotonic() - self._noted_at >= PROGRESS_SECONDS:
                self._noted_at = time.monotonic()
                self._was_noted = True
                cache.set(self._key, (done, total), PROGRESS_KEPT_SECONDS)


def _key_for(person: Person) -> str:
    return f"export:{person.device_key}"

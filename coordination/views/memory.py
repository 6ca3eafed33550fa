"""Every open page of a centre asks for the same summaries. Each process works them out once for each change."""

import hashlib
import threading
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast
from weakref import WeakValueDictionary

from django.core.cache import caches
from django.http import HttpRequest

from accounts.guards import signed_in
from compiled_queries import first_where
from incidents.models import Mailbox
from vocabularies.languages import current_language

# Some summaries also depend on the time, so none is kept for longer than this.
SECONDS = 60
# After so many changes within so many seconds, a page that refreshes itself may get an older summary.
CHANGES_IN_SURGE, SURGE_SECONDS = 10, 5
# It may also get an older one if working it out takes this much processor time.
SLOW_SECONDS = 0.15
# An older summary is at most this old.
LAG_SECONDS = 3

Value = TypeVar("Value")

_locks: "WeakValueDictionary[str, threading.Lock]" = WeakValueDictionary()


class Kept(NamedTuple):
    position: int
    value: object
    may_lag_until: float
    # The time and the position from which changes are being counted.
    counted_from: tuple[float, int] = (0, 0)
    # It was made from another summary that was older.
    is_behind: bool = False


def allow_lag(request: HttpRequest) -> None:
    """For a page that fetches itself in the background, and does so again when `has_lagged`."""
    vars(request)["may_lag"] = "X-Background" in request.headers


def has_lagged(request: HttpRequest) -> bool:
    return "has_lagged" in vars(request)


def note_position(request: HttpRequest, position: int) -> None:
    """For a view that has just read the mailbox's position, so that it is not read again."""
    vars(request)["mailbox_position"] = position


def name_for_view(request: HttpRequest, kind: str) -> str:
    """A name for `remembered` that is the same only for colleagues who are shown the same thing."""
    person = signed_in(request)
    reader = [person.role, current_language(), person.employer.time_zone, request.GET.urlencode()]
    if "assigned" in request.GET:
        reader.append(str(person.pk))
    return f"{kind}:{hashlib.sha256(repr(reader).encode()).hexdigest()}"


def remembered(
    request: HttpRequest,
    name: str,
    work_out: Callable[[], Value],
    *,
    seconds: int = SECONDS,
    lag_seconds: float | None = None,
    cache_name: str = "process",
) -> Value:
    """The value must be the same for everyone in the organisation who asks under this name.

    The organisation's code is part of the key, so no other organisation can get the value.
    Use the cache "views" for a name from `name_for_view`. There is no limit to the number of such names.
    """
    key = f"remembered:{signed_in(request).organisation_id}:{name}"
    position = mailbox_position(request)
    cache = caches[cache_name]
    kept: Kept | None = cache.get(key)
    if kept is None or not _will_do(kept, position, request):
        # When many desks ask at once, one works it out and the others wait for that.
        with _locks.setdefault(key, threading.Lock()):
            kept = cache.get(key)
            if kept is None or not _will_do(kept, position, request):
                lag = LAG_SECONDS if lag_seconds is None else lag_seconds
                kept = _work_out(request, work_out, earlier=kept, lag_seconds=lag)
                cache.set(key, kept, seconds)
    if kept.is_behind or kept.position < position:
        vars(request)["has_lagged"] = True
    return cast(Value, kept.value)


def mailbox_position(request: HttpRequest) -> int:
    """Read once for each request, before any summary, so that a summary is never older than its position."""
    if "mailbox_position" not in vars(request):
        mailbox = first_where(Mailbox, pk=signed_in(request).employer.code)
        vars(request)["mailbox_position"] = mailbox.position if mailbox else 0
    position: int = vars(request)["mailbox_position"]
    return position


def _will_do(kept: Kept, position: int, request: HttpRequest) -> bool:
    if kept.position >= position and not kept.is_behind:
        return True
    return bool(vars(request).get("may_lag")) and time.monotonic() < kept.may_lag_until


def _work_out(
    request: HttpRequest, work_out: Callable[[], object], *, earlier: Kept | None, lag_seconds: float
) -> Kept:
    position, started = mailbox_position(request), time.thread_time()
    had_lagged = vars(request).pop("has_lagged", False)
    value = work_out()
    is_behind, is_slow = has_lagged(request), time.thread_time() - started > SLOW_SECONDS
    if had_lagged:
        vars(request)["has_lagged"] = True
    now = time.monotonic()
    counted_from = earlier.counted_from if earlier else (now, position)
    is_surge = position - counted_from[1] >= CHANGES_IN_SURGE
    if now - counted_from[0] > SURGE_SECONDS:
        counted_from = (now, position)
    may_lag_until = now + lag_seconds if is_surge or is_slow or is_behind else 0
    return Kept(position, value, may_lag_until, counted_from, is_behind)

import time
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation

Handler = Callable[[HttpRequest], HttpResponse]
# The session is written no more often than this.
RENEW_SECONDS = 30


def use_chosen_language(get_response: Handler) -> Handler:
    """Uses the language that the person chose, on every device and whatever the browser asks for."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        return get_response(request)

    return middleware


def use_organisation_time_zone(get_response: Handler) -> Handler:
    """Makes lists and timelines show times in the time zone of the reader's organisation."""

    def middleware(request: HttpRequest) -> HttpResponse:
        organisation = getattr(request.user, "organisation", None)
        with timezone.override(organisation.time_zone if organisation else None):
            return get_response(request)

    return middleware


def end_idle_sign_ins(get_response: Handler) -> Handler:
    """Signs out people who have been idle for too long.

    A page's automatic requests do not count as activity. But an open inbox or wall keeps the person signed in
    for the length of a shift.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.user.is_authenticated:
            return get_response(request)
        now = int(time.time())
        session = request.session
        active_at = session.setdefault("active_at", now)
        watched_at = session.get("watched_at", 0)
        idle_seconds = now - max(active_at, watched_at)
        background = request.headers.get("X-Background")
        is_on_shift = now - active_at < settings.CWA_WATCH_HOURS * 3600
        if idle_seconds > settings.CWA_IDLE_MINUTES * 60:
            logout(request)
        elif background is None and now - active_at >= RENEW_SECONDS:
            session["active_at"] = now
        elif background == "watching" and idle_seconds >= RENEW_SECONDS and is_on_shift:
            session["watched_at"] = now
        return get_response(request)

    return middleware

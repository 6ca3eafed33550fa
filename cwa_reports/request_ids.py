"""Gives each request an ID, which appears in both its log lines and its response."""

import logging
import re
import time
import uuid
from contextvars import ContextVar
from typing import TYPE_CHECKING

from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

if TYPE_CHECKING:
    # The log's formatter imports this module before the apps are loaded.
    from accounts.middleware import Handler
logger = logging.getLogger("cwa_reports.requests")
current_id: ContextVar[str] = ContextVar("request_id", default="-")


def identify_requests(get_response: "Handler") -> "Handler":
    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        # The ID is never reset, because Django logs error responses and streams downloads after this returns.
        current_id.set(given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex[:16])
        started = time.perf_counter()
        response = get_response(request)
        response["X-Request-ID"] = current_id.get()
        # The query string is never logged, because it may hold search words.
        path = escape_uri_path(request.path)
        milliseconds = (time.perf_counter() - started) * 1000
        logger.info("%s %s %s %.0f ms", request.method, path, response.status_code, milliseconds)
        return response

    return middleware

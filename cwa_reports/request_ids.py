"""Ties a log line to the answer that someone got."""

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
        # Not reset afterwards: Django logs an error response, and a download streams, once this has returned.
        current_id.set(given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex[:16])
        started = time.perf_counter()
        response = get_response(request)
        response["X-Request-ID"] = current_id.get()
        # Never the query: it may hold search words.
        path, taken = escape_uri_path(request.path), (time.perf_counter() - started) * 1000
        logger.info("%s %s %s %.0f ms", request.method, path, response.status_code, taken)
        return response

    return middleware

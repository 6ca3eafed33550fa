import re
import shutil
import tempfile
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils.translation import gettext as _
from gunicorn.http.errors import ParseException

from accounts.middleware import Handler
from cwa_reports.error_pages import error_response
from incidents.attachments.choosing import COUNT_LIMIT
from incidents.attachments.storing import SIZE_LIMIT
from vocabularies.spreadsheets.writing import XLSX_TYPE

# A form with an oversized file is still read, so that the rest of what was typed can be kept.
UPLOAD_HEADROOM = 10
_TAKES_ATTACHMENTS = re.compile(
    r"/api/v1/attachments/|/drafts/[^/]+/|/incidents/(new|on-behalf/[^/]+|[^/]+/(update|final))/"
)


class CompressText(GZipMiddleware):
    """Compresses responses, except attachments and XLSX files.

    An attachment keeps its Content-Length, so that a download shows its progress. XLSX is compressed already.
    """

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if response.streaming and ("/attachments/" in request.path or response["Content-Type"] == XLSX_TYPE):
            return response
        return super().process_response(request, response)


def keep_out_of_caches(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware


def set_only_new_cookies(get_response: Handler) -> Handler:
    """Stops a late response from undoing a newer sign-in, which can happen on a slow connection.

    Django sends back the cookies that it received, and deletes the cookie of an expired session.
    Either would replace the cookie of the newer sign-in.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        for name in {settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME} & response.cookies.keys():
            if response.cookies[name].value in ("", request.COOKIES.get(name)):
                del response.cookies[name]
        return response

    return middleware


def read_chunked_requests(get_response: Handler) -> Handler:
    """Gives a chunked request a Content-Length, because Django reads a body without one as empty."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "chunked" not in request.headers.get("Transfer-Encoding", "").lower():
            return get_response(request)
        # Gunicorn joins the chunks and sets this flag. Another server may not.
        if not request.META.get("wsgi.input_terminated"):
            return error_response(
                request, 411, _("Nothing was sent"), _("Send the body with a Content-Length.")
            )
        request._stream = request.META["wsgi.input"]
        with tempfile.SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            while body.tell() <= _size_limit(request):
                try:
                    chunk = request._stream.read(65536)
                except (OSError, ParseException):
                    return _broken_off(request)
                if not chunk:
                    break
                body.write(chunk)
            if body.tell() > _size_limit(request):
                return _too_large(request)
            request.META["CONTENT_LENGTH"] = str(body.tell())
            body.seek(0)
            request._stream = body  # type: ignore[assignment]
            return get_response(request)

    return middleware


def refuse_large_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if _declared_length(request) > _size_limit(request):
            return _too_large(request)
        return get_response(request)

    return middleware


def refuse_cut_requests(get_response: Handler) -> Handler:
    """Refuses an incomplete body. Django would accept the part that arrived, and could file half a sentence."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = _declared_length(request)
        if not length:
            return get_response(request)
        with tempfile.SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            with suppress(BlockingIOError, ConnectionError, TimeoutError):
                shutil.copyfileobj(request._stream, body)
            if body.tell() < length:
                return _broken_off(request)
            body.seek(0)
            request._stream = body  # type: ignore[assignment]
            return get_response(request)

    return middleware


def _declared_length(request: HttpRequest) -> int:
    declared = str(request.META.get("CONTENT_LENGTH") or 0)
    return int(declared) if declared.isdecimal() else 0


def _size_limit(request: HttpRequest) -> int:
    limit: int = settings.CWA_REQUEST_LIMIT
    if request.content_type != "multipart/form-data":
        return limit
    if request.path == "/api/v1/attachments/":
        return SIZE_LIMIT + limit
    if request.path.startswith("/api/"):
        return limit
    # Without JavaScript, a report's form carries all its files at once.
    if _takes_attachments(request) and settings.SESSION_COOKIE_NAME in request.COOKIES:
        return SIZE_LIMIT * COUNT_LIMIT + limit * UPLOAD_HEADROOM
    return limit * UPLOAD_HEADROOM


def _takes_attachments(request: HttpRequest) -> bool:
    return request.content_type == "multipart/form-data" and bool(_TAKES_ATTACHMENTS.fullmatch(request.path))


def _too_large(request: HttpRequest) -> HttpResponse:
    # Read the rest of the body, because a client that is cut off while sending never sees the response.
    unread = settings.CWA_REQUEST_LIMIT * UPLOAD_HEADROOM
    while unread > 0 and (chunk := request.read(65536)):
        unread -= len(chunk)
    if _takes_attachments(request):
        explanation = _("A report can have 10 files of up to 25 MB each. Go back and choose smaller ones.")
    else:
        explanation = _("A request or a file may be up to 5 MB. Nothing was stored.")
    return error_response(request, 413, _("Too large"), explanation)


def _broken_off(request: HttpRequest) -> HttpResponse:
    explanation = _("The connection broke off while sending, so nothing was stored. Send it again.")
    return error_response(request, 408, _("Nothing was sent"), explanation)

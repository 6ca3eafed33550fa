import sys

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.full_disk import is_disk_full
from accounts.rescue import hold_post
from cwa_reports.request_ids import current_id
from incidents.sheet.pdf import BlankSheetFailed, PdfFailed


def error_response(request: HttpRequest, status: int, title: str, explanation: str) -> HttpResponse:
    if request.path.startswith("/api/") or _is_script(request):
        return JsonResponse({"detail": explanation}, status=status)
    # A server error may come from the database, so its page must not look up who is signed in.
    page = render_to_string(
        "error.html", {"title": title, "explanation": explanation}, request if status < 500 else None
    )
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        explanation = _("A request may be up to 5 MB. Go back and shorten what you pasted.")
        return error_response(request, 413, _("Too large"), explanation)
    return error_response(request, 400, _("Request not understood"), _("Go back and try again."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    explanation = str(exception) or _("Your role does not allow this.")
    return error_response(request, 403, _("Not allowed"), explanation)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    explanation = _("There is nothing at this address, or it has not been shared with your organisation.")
    return error_response(request, 404, _("Not found"), explanation)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if is_disk_full(error) and request.path == reverse("account_logout"):
        # The session cannot be removed from the database, so its cookie is overwritten.
        signed_out = error_response(
            request, 503, _("The server's disk is full"), _("You are signed out in this browser.")
        )
        signed_out.set_cookie(
            settings.SESSION_COOKIE_NAME, "none", secure=settings.SESSION_COOKIE_SECURE, httponly=True
        )
        return signed_out
    if isinstance(error, BlankSheetFailed):
        title = _("No PDF just now")
        cause = _("The blank sheet could not be made. Try again later.")
    elif isinstance(error, PdfFailed):
        title = _("No PDF just now")
        cause = _("The PDF could not be made. The report is safe: read or print it on screen.")
    elif is_disk_full(error):
        title = _("The server's disk is full")
        cause = _("The server's disk is full, so nothing was stored. Tell its administrator.")
    elif isinstance(error, OperationalError | InterfaceError):
        title = _("Unavailable for a moment")
        cause = _("The database cannot be reached. Try again in a moment.")
    else:
        return _failure(
            request, 500, _("Something went wrong"), _("Something failed on our side. Try again in a moment.")
        )
    response = _failure(request, 503, title, cause)
    response["Retry-After"] = "5"
    return response


def _failure(request: HttpRequest, status: int, title: str, cause: str) -> HttpResponse:
    sentences = [cause]
    if request.method == "POST" and not request.path.startswith("/api/"):
        sentences.append(_("Keep this page open: reloading it sends what you typed again."))
    sentences.append(_("If a report is urgent, telephone its recipients."))
    sentences.append(_("Reference: %(id)s") % {"id": current_id.get()})
    return error_response(request, status, title, " ".join(sentences))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    if _is_script(request):
        return redirect(settings.LOGIN_URL)
    explanation = _("The page was out of date or cookies are blocked. Go back, reload it and try again.")
    return hold_post(request) or error_response(request, 403, _("Nothing was sent"), explanation)


def _is_script(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"

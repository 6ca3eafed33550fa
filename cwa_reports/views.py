from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.guards import signed_in
from accounts.rescue import hold_post


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    organisation = signed_in(request).organisation
    if organisation is None:
        return redirect("admin:index")
    return redirect("incidents:list" if organisation.is_operator else "desk:inbox")


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except DatabaseError:
        return JsonResponse({"status": "database unavailable"}, status=503)
    return JsonResponse({"status": "ok"})


def error_response(request: HttpRequest, status: int, title: str, explanation: str) -> HttpResponse:
    if request.path.startswith("/api/"):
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
    explanation = _(
        "Something failed on our side. Try again in a moment. If a report is urgent, telephone its recipients."
    )
    return error_response(request, 500, _("Something went wrong"), explanation)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    explanation = _("The page was out of date or cookies are blocked. Go back, reload it and try again.")
    return hold_post(request) or error_response(request, 403, _("Nothing was sent"), explanation)

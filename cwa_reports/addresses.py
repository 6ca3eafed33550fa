"""Middleware for requests whose host, scheme or final slash differs from the address that is served."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import is_valid_path
from django.utils.translation import gettext as _

from accounts.middleware import Handler
from cwa_reports.error_pages import error_response

_PROBES = ("/healthz", "/metrics")


def let_probes_use_any_host(get_response: Handler) -> Handler:
    """Lets a load balancer call the probes by IP address. This is safe because neither uses the Host header."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info in _PROBES:
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return middleware


def never_redirect_writes(get_response: Handler) -> Handler:
    """Serves or refuses a write without a redirect, which loses the body and which many clients call a success."""

    def middleware(request: HttpRequest) -> HttpResponse:
        path = request.path_info
        is_write = request.method not in ("GET", "HEAD")
        is_api = path.startswith("/api/")
        if (is_write or is_api) and not path.endswith("/") and is_valid_path(f"{path}/"):
            request.path += "/"
            request.path_info += "/"
        if is_write and is_api and settings.SECURE_SSL_REDIRECT and not request.is_secure():
            return error_response(request, 403, _("Not allowed"), _("Use https. Nothing was stored."))
        return get_response(request)

    return middleware

"""The page and the script that a browser stores for use without a connection. Neither holds personal data."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe


@login_not_required
@require_safe
def offline_page(request: HttpRequest) -> HttpResponse:
    return HttpResponse(render_to_string("device/offline.html"))


@login_not_required
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """A service worker answers only for addresses below its own, so it cannot be served with the static files."""
    script = settings.CWA_RESOURCE_DIR / "static" / "js" / "device" / "worker.js"
    return HttpResponse(script.read_bytes(), content_type="text/javascript; charset=utf-8")

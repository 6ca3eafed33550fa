from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from administration.site import site
from operations.health import health_fault
from operations.restore_notice import end_restore_notice
from operations.status import current_status


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    if fault := health_fault():
        return JsonResponse({"status": fault}, status=503)
    return JsonResponse({"status": "ok"})


@require_safe
def status_page(request: HttpRequest) -> HttpResponse:
    context = {"title": _("Status"), "status": current_status(), "database": connection.display_name}
    return render(request, "operations/status.html", site.each_context(request) | context)


@require_POST
def end_notice(request: HttpRequest) -> HttpResponse:
    end_restore_notice()
    return redirect("admin:index")


@login_not_required
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.CWA_METRICS_TOKEN:
        raise Http404
    if not constant_time_compare(
        request.headers.get("Authorization", ""), f"Bearer {settings.CWA_METRICS_TOKEN}"
    ):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    status = current_status()
    now = timezone.now()
    figures = {
        "worker_last_seen_timestamp_seconds": (
            "The last sign of life from a worker, or 0.",
            status.worker_seen_at.timestamp() if status.worker_seen_at else 0,
        ),
        "deliveries_waiting": ("Emails and webhook calls not yet sent.", status.waiting),
        "oldest_waiting_delivery_seconds": (
            "How long the oldest of them has waited.",
            (now - (status.oldest_waiting_at or now)).total_seconds(),
        ),
        "deliveries_failed": ("Those whose last attempt failed, given up or not.", status.failed),
    }
    registry = CollectorRegistry()
    for name, (meaning, value) in figures.items():
        Gauge(name, meaning, namespace="cwa", registry=registry).set(value)
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)

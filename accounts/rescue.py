"""Keeps what was typed when a form is posted after the sign-in has expired."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render


def hold_post(request: HttpRequest) -> HttpResponse | None:
    """Returns a page from which the same data can be posted again.

    Only forms from our own pages get it. Otherwise it would bypass the CSRF check.
    """
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    is_page = "text/html" in request.headers.get("Accept", "")
    is_report_form = request.path.startswith(("/incidents/", "/drafts/"))
    if not (request.method == "POST" and is_ours and is_page and is_report_form):
        return None
    held = []
    for name, texts in request.POST.lists():
        if name == "csrfmiddlewaretoken":
            continue
        for text in texts:
            held.append((name, text))
    return render(request, "account/held.html", {"held": held}, status=403)


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]) -> Any:
        return hold_post(request) or super().handle_no_permission(request, view_func)

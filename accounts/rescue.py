"""Keeps what was typed when a form is posted after the sign-in has lapsed."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render


def hold_post(request: HttpRequest) -> HttpResponse | None:
    """A page that can post the same again. Only for our own pages' forms, or it would undo the CSRF check."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    is_page = "text/html" in request.headers.get("Accept", "")
    if not (
        request.method == "POST"
        and is_ours
        and is_page
        and request.path.startswith(("/incidents/", "/drafts/"))
    ):
        return None
    held = [
        (name, text)
        for name, texts in request.POST.lists()
        for text in texts
        if name != "csrfmiddlewaretoken"
    ]
    return render(request, "account/held.html", {"held": held}, status=403)


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]) -> Any:
        return hold_post(request) or super().handle_no_permission(request, view_func)

"""One page for each of the small forms."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from exercises.conduct import tell_pages
from exercises.models import Exercise


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def edit(
    request: HttpRequest,
    form: forms.BaseForm,
    *,
    title: str,
    back: str,
    exercise: Exercise | None,
    save: Callable[[], str | None] | None = None,
    removable: bool = False,
) -> HttpResponse:
    """`save` may return where to go next."""
    if not form.is_valid():
        context = {"form": form, "title": title, "back": back, "removable": removable}
        return render(
            request, "exercises/edit.html", context | {"exercise_code": exercise.code if exercise else ""}
        )
    with transaction.atomic():
        onward = save() if save else None
        if isinstance(form, forms.BaseModelForm):
            form.save()
        if exercise:
            tell_pages(exercise)
    return redirect(onward or back)

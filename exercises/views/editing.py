"""The page that shows and saves each of the small forms."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from exercises.conduct import tell_pages
from exercises.models import Exercise, Review
from exercises.reviews.writing import start_change
from incidents.lifecycle import Conflict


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
    review: Review | None = None,
) -> HttpResponse:
    """Shows or saves the form.

    `save` may return the address to go to next. With a `review`, nothing is saved once that report has been
    signed off.
    """
    if form.is_valid():
        try:
            return redirect(_save(form, exercise, save, review) or back)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
    folded = getattr(form, "folded", ())
    context = {
        "form": form,
        "shown": [field for field in form if field.name not in folded],
        "folded": [field for field in form if field.name in folded],
        "is_unfolded": any(field.errors or field.value() for field in form if field.name in folded),
        "title": title,
        "back": back,
        "removable": removable,
        "exercise_code": exercise.code if exercise else "",
    }
    return render(request, "exercises/edit.html", context)


@transaction.atomic
def _save(
    form: forms.BaseForm,
    exercise: Exercise | None,
    save: Callable[[], str | None] | None,
    review: Review | None,
) -> str | None:
    if review:
        start_change(review)
    next_address = save() if save else None
    if isinstance(form, forms.BaseModelForm):
        form.save()
    if exercise:
        tell_pages(exercise)
    return next_address

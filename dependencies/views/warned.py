"""The warnings that an operator was sent, and its answers."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.guards import for_members, for_officers
from accounts.models import Person
from dependencies.access import copies_for
from dependencies.forms import AnswerForm
from dependencies.models import Answer, WarningCopy
from dependencies.warning.answering import answer_warning
from incidents.lifecycle import Conflict
from situations.views.scope import exercise_in

PAGE_SIZE = 25


@require_safe
@for_members
def warning_list(request: HttpRequest, person: Person) -> HttpResponse:
    exercise = exercise_in(request, person)
    page = Paginator(copies_for(person, exercise), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "dependencies/warnings.html", {"page": page, "exercise_code": exercise})


@require_safe
@for_members
def warning_page(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    return _render(request, person, _copy_or_404(person, code))


@require_POST
@for_officers
def answer(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    copy = _copy_or_404(person, code)
    form = AnswerForm(person.employer, request.POST)
    if not form.is_valid():
        return _render(request, person, copy, form)
    try:
        copy = answer_warning(person=person, copy=copy, **form.cleaned_data)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
        return redirect(_current(copy).warning)
    if copy.answer == Answer.REPORTING and copy.draft:
        return redirect(copy.draft)
    if copy.warning.needs_answer:
        messages.success(request, _("%(centre)s can see your answer.") % {"centre": copy.warning.centre})
    if copy.warning.exercise:
        return redirect("exercises:exercise", copy.warning.exercise)
    return redirect("incidents:list")


def _copy_or_404(person: Person, code: str) -> WarningCopy:
    return get_object_or_404(WarningCopy, organisation=person.employer, warning=code)


def _current(copy: WarningCopy) -> WarningCopy:
    copies = WarningCopy.objects.filter(
        organisation=copy.organisation_id, warning__source=copy.warning.source_id
    )
    return copies.get(is_current=True)


def _render(
    request: HttpRequest, person: Person, copy: WarningCopy, form: AnswerForm | None = None
) -> HttpResponse:
    context = {"copy": copy, "form": form, "current": _current(copy), "exercise_code": copy.warning.exercise}
    return render(request, "dependencies/warning.html", context)

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_members
from accounts.models import Person, Role
from exercises import access, after_action, conduct, evaluation, forms
from exercises.models import CorrectiveAction, Observation, State, Task
from exercises.views.editing import edit, posted
from incidents.access import incidents_for, unsent_drafts_for, with_summaries
from incidents.lifecycle import Conflict

INCIDENTS_SHOWN = 30


@require_safe
@for_members
def exercise_page(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    seat = access.seat_or_404(person, code)
    exercise = seat.exercise
    conduct.catch_up(exercise)
    context = {
        "seat": seat,
        "exercise": exercise,
        "exercise_code": code,
        "clock": evaluation.clock_face(exercise.elapsed()),
        "news": [(each, evaluation.clock_face(exercise.elapsed(each.released_at))) for each in seat.injects],
        "incidents": with_summaries(incidents_for(person, code)).order_by("rank", "-received_at")[
            :INCIDENTS_SHOWN
        ],
        "drafts": unsent_drafts_for(person, code) if person.role != Role.VIEWER else [],
    }
    if seat.is_staff:
        context["waiting"] = exercise.scenario.injects.filter(released_at=None)
        context |= {"results": evaluation.results(exercise), "form": forms.ObservationForm()}
    return render(request, "exercises/exercise.html", context)


@require_safe
@for_members
def state(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    """The live part of the banner on every page of the exercise."""
    seat = access.seat_or_404(person, code)
    conduct.catch_up(seat.exercise)
    return render(request, "exercises/state.html", {"exercise": seat.exercise, "latest": seat.injects[:1]})


@require_POST
@for_members
def give_command(request: HttpRequest, person: Person, code: str, name: str) -> HttpResponse:
    exercise = access.controllers_seat(person, code).exercise
    try:
        conduct.command(code, name)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    return redirect(exercise)


@require_POST
@for_members
def release(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponse:
    exercise = access.controllers_seat(person, code).exercise
    try:
        conduct.release(get_object_or_404(exercise.scenario.injects, pk=pk))
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    return redirect(exercise)


@require_http_methods(["GET", "POST"])
@for_members
def observe(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    exercise = access.staff_seat(person, code).exercise
    observation = Observation(exercise=exercise, author=person.name, created_at=timezone.now())
    back = reverse(
        "exercises:report" if exercise.state == State.STOPPED else "exercises:exercise", args=[code]
    )
    form = forms.ObservationForm(posted(request), instance=observation)
    return edit(request, form, title=_("Observation"), back=back, exercise=exercise)


@require_http_methods(["GET", "POST"])
@for_members
def judge(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponse:
    exercise = access.staff_seat(person, code).exercise
    objective = get_object_or_404(exercise.scenario.objectives, pk=pk, task=Task.JUDGED)
    form = forms.JudgementForm(posted(request), instance=objective)
    return edit(request, form, title=objective.text, back=exercise.get_absolute_url(), exercise=exercise)


@require_http_methods(["GET", "POST"])
@for_members
def add_action(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    exercise = access.staff_seat(person, code).exercise
    form = forms.ActionForm(posted(request), instance=CorrectiveAction(exercise=exercise))
    return edit(
        request,
        form,
        title=_("Corrective action"),
        back=reverse("exercises:report", args=[code]),
        exercise=exercise,
    )


@require_POST
@for_members
def finish_action(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponse:
    seat = access.seat_or_404(person, code)
    action = get_object_or_404(seat.exercise.actions, pk=pk)
    seat.require(seat.is_staff or (action.organisation == person.organisation and person.role != Role.VIEWER))
    action.done_at = None if "undo" in request.POST else action.done_at or timezone.now()
    action.save()
    return redirect(reverse("exercises:report", args=[code]) + "#actions")


@require_safe
@for_members
def report(request: HttpRequest, person: Person, code: str, *, as_pdf: bool = False) -> HttpResponse:
    seat = access.seat_or_404(person, code)
    exercise = seat.require(seat.may_read_report).exercise
    if as_pdf:
        return after_action.report_as_pdf(exercise)
    context = after_action.report_context(exercise) | {"seat": seat, "exercise_code": code}
    return render(request, "exercises/report.html", context)

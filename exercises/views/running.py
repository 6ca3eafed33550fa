from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_members
from accounts.models import Person, Role
from exercises import access, conduct, evaluation, forms
from exercises.banner import state_html
from exercises.models import Observation, Overruling, Task
from exercises.reviews.access import Reader, review_of
from exercises.reviews.document import cast_in_words
from exercises.timeline import clock_face
from exercises.views import reviewing
from exercises.views.editing import edit, posted
from incidents.access import incidents_for, load_summaries, unsent_drafts_for
from incidents.lifecycle import Conflict

INCIDENTS_SHOWN = 30


@require_safe
@for_members
def exercise_page(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    seat = access.seat_or_404(person, code)
    exercise = seat.exercise
    conduct.catch_up(exercise)
    review = review_of(exercise)
    context = {
        "seat": seat,
        "exercise": exercise,
        "exercise_code": code,
        "clock": clock_face(exercise.scenario_time()),
        "reader": Reader(person, review),
        "news": [(each, clock_face(exercise.scenario_time(each.released_at))) for each in seat.injects],
        "incidents": load_summaries(
            incidents_for(person, code).order_by("rank", "-received_at")[:INCIDENTS_SHOWN]
        ),
        "drafts": unsent_drafts_for(person, code) if person.role != Role.VIEWER else [],
    }
    if seat.is_controller_or_evaluator:
        context["waiting"] = exercise.scenario.injects.filter(released_at=None)
        context |= {
            "results": evaluation.results(exercise),
            "form": forms.TimedObservationForm(instance=Observation(exercise=exercise)),
            "cast": cast_in_words(exercise),
            "is_signed": review.is_signed,
        }
    return render(request, "exercises/exercise.html", context)


@require_safe
@for_members
def state(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    """The live part of the banner on every page of the exercise."""
    seat = access.seat_or_404(person, code)
    conduct.catch_up(seat.exercise)
    return HttpResponse(state_html(seat))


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
def observe(request: HttpRequest, person: Person, code: str) -> HttpResponseBase:
    exercise = access.controller_or_evaluator_seat(person, code).exercise
    return reviewing.observe(request, pk=review_of(exercise).pk)


@require_http_methods(["GET", "POST"])
@for_members
def judge(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponse:
    exercise = access.controller_or_evaluator_seat(person, code).exercise
    objective = get_object_or_404(exercise.scenario.objectives, pk=pk, task=Task.JUDGED)
    form = forms.JudgementForm(posted(request), instance=objective)
    return edit(
        request,
        form,
        title=str(objective),
        back=exercise.get_absolute_url(),
        exercise=exercise,
        review=review_of(exercise),
    )


@require_http_methods(["GET", "POST"])
@for_members
def overrule(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponse:
    """`?for=` names the participant. It is left out where nobody plays the role."""
    exercise = access.controller_or_evaluator_seat(person, code).exercise
    wanted = (pk, request.GET.get("for") or None)
    found = [
        each for each in evaluation.results(exercise) if (each.objective.pk, each.organisation) == wanted
    ]
    if not found:
        raise Http404
    result = found[0]
    overruling = Overruling(
        objective=result.objective, organisation_id=result.organisation, author=person.name
    )
    form = forms.OverrulingForm(posted(request), instance=overruling)
    title = f"{result.objective} · {result.who}"
    return edit(
        request,
        form,
        title=title,
        back=exercise.get_absolute_url(),
        exercise=exercise,
        review=review_of(exercise),
    )


@require_http_methods(["GET", "POST"])
@for_members
def add_action(request: HttpRequest, person: Person, code: str) -> HttpResponseBase:
    exercise = access.controller_or_evaluator_seat(person, code).exercise
    return reviewing.add_action(request, pk=review_of(exercise).pk)


@require_POST
@for_members
def finish_action(request: HttpRequest, person: Person, code: str, pk: int) -> HttpResponseBase:
    exercise = access.seat_or_404(person, code).exercise
    return reviewing.finish_action(request, pk=review_of(exercise).pk, item=pk)


@require_safe
@for_members
def report(request: HttpRequest, person: Person, code: str, *, as_pdf: bool = False) -> HttpResponseBase:
    seat = access.seat_or_404(person, code)
    exercise = seat.require(seat.may_read_report).exercise
    return reviewing.review_page(request, pk=review_of(exercise).pk, as_pdf=as_pdf)

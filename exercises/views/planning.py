from zoneinfo import ZoneInfo

from django.contrib import messages
from django.db import transaction
from django.db.models import Q, RestrictedError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_members, for_reviewers
from accounts.models import Person
from exercises import access, forms, scenarios
from exercises.conduct import change_participants, plan_exercise
from exercises.forms.plans import DETAILS
from exercises.models import CorrectiveAction, Exercise, Inject, Objective, Scenario, State
from exercises.models.scenarios import translated
from exercises.places import format_place
from exercises.reviews.access import Reader, real_reviews_for, review_of
from exercises.views.editing import edit, posted
from incidents.access import incidents_for, load_summaries, unsent_drafts_for
from incidents.exercise_rules import PRACTICE
from typed_values import Refused
from typed_values.text import FILE_LIMIT
from typed_values.times import format_typed_time
from vocabularies.languages import sort_key

PRACTICE_SHOWN = 5
LISTED = 100
# People are asked for feedback on this many of the latest exercises.
FEEDBACK_ASKED_FOR = 3
get_or_post = require_http_methods(["GET", "POST"])


@require_safe
@for_members
def overview(request: HttpRequest, person: Person) -> HttpResponse:
    exercises = access.exercises_for(person)
    reviews = real_reviews_for(person)
    ours = Q(exercise__in=exercises.filter(state=State.STOPPED)) | Q(review__in=reviews)
    open_actions = CorrectiveAction.objects.filter(ours, done_at=None)
    listed = list(exercises.select_related("organiser").order_by("-created_at")[:LISTED])
    context = {
        "exercises": listed,
        "feedback_owed": [
            each for each in listed[:FEEDBACK_ASKED_FOR] if Reader(person, review_of(each)).owes_feedback
        ],
        "reviews": reviews.select_related("sign_off").defer("sign_off__bodies").order_by("-pk")[:LISTED],
        "actions": open_actions.select_related("exercise", "review", "organisation"),
        "practice": load_summaries(incidents_for(person, PRACTICE).order_by("-pk")[:PRACTICE_SHOWN]),
        "drafts": unsent_drafts_for(person, PRACTICE) if person.is_officer else [],
        "shipped": [
            (key, translated(each["title"]), translated(each["summary"]))
            for key, each in scenarios.shipped().items()
        ],
        "library": sorted(access.library_of(person), key=sort_key),
    }
    return render(request, "exercises/overview.html", context)


@get_or_post
@for_reviewers
def new_exercise(request: HttpRequest, person: Person) -> HttpResponse:
    initial = {"participants": f"{person.employer.code}, ", "scenario": request.GET.get("scenario")}
    form = forms.PlanForm(person, person.employer, posted(request), is_new=True, initial=initial)

    def save() -> str:
        data = form.cleaned_data
        exercise = plan_exercise(person=person, document=form.documents[data["scenario"]], participants=[])
        _apply_plan(exercise, form, person)
        return exercise.get_absolute_url()

    return edit(
        request,
        form,
        title=_("Plan an exercise"),
        back=reverse("exercises:overview"),
        exercise=None,
        save=save,
    )


@get_or_post
@for_members
def change_plan(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    exercise = access.controllers_seat(person, code).exercise
    if exercise.state != State.PLANNED:
        messages.warning(request, _("The plan is fixed once the exercise has started."))
        return redirect(exercise)
    initial = {name: getattr(exercise, name) for name in ("title", "aim", "method", *DETAILS)}
    if exercise.planned_at:
        initial["planned_at"] = format_typed_time(exercise.planned_at, ZoneInfo(exercise.organiser.time_zone))
    initial["place"] = format_place(exercise.scenario.place)
    initial["participants"] = ", ".join(each.pk for each in exercise.participants.all())
    for name in ("controllers", "evaluators"):
        initial[name] = ", ".join(each.email for each in getattr(exercise, name).all() if each != person)
    form = forms.PlanForm(person, exercise.organiser, posted(request), is_new=False, initial=initial)
    back = exercise.get_absolute_url()
    return edit(
        request,
        form,
        title=_("Change the plan"),
        back=back,
        exercise=exercise,
        save=lambda: _apply_plan(exercise, form, person),
    )


def _apply_plan(exercise: Exercise, form: forms.PlanForm, person: Person) -> None:
    data = form.cleaned_data
    data["stop_word"] = data["stop_word"] or exercise.stop_word
    for name in ("title", "aim", "method", *DETAILS):
        setattr(exercise, name, data[name])
    exercise.save()
    if data["place"]:
        Scenario.objects.filter(pk=exercise.scenario_id).update(place=data["place"])
    change_participants(exercise, data["participants"])
    exercise.controllers.set([person, *data["controllers"]])
    exercise.evaluators.set(data["evaluators"])


@get_or_post
@for_members
def give_roles(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    exercise = access.controllers_seat(person, code).exercise
    if exercise.state != State.PLANNED:
        messages.warning(request, _("The plan is fixed once the exercise has started."))
        return redirect(exercise)
    form = forms.RolesForm(exercise, posted(request))

    def save() -> None:
        exercise.roles = exercise.roles | form.cleaned_data
        exercise.save()

    return edit(
        request,
        form,
        title=_("Who plays which role"),
        back=exercise.get_absolute_url(),
        exercise=exercise,
        save=save,
    )


@get_or_post
@for_reviewers
def new_scenario(request: HttpRequest, person: Person) -> HttpResponse:
    scenario = Scenario(owner=person.employer)
    form = forms.ScenarioSettingsForm(posted(request), instance=scenario, editor=person)
    back = reverse("exercises:overview")
    return edit(
        request,
        form,
        title=_("New scenario"),
        back=back,
        exercise=None,
        save=lambda: form.save().get_absolute_url(),
    )


@get_or_post
@for_reviewers
def import_scenario(request: HttpRequest, person: Person) -> HttpResponse:
    fault = None
    if upload := request.FILES.get("file"):
        try:
            with transaction.atomic():
                scenario = scenarios.import_file(upload.read(FILE_LIMIT + 1), person.employer)
                scenario.keepers.set([person] if "keep" in request.POST else [])
            return redirect(scenario)
        except Refused as refusal:
            fault = refusal
    return render(request, "exercises/import.html", {"fault": fault})


@require_POST
@for_reviewers
def copy_scenario(request: HttpRequest, person: Person, key: str) -> HttpResponse:
    original = None
    if key.isdecimal() and len(key) < 15:
        original = access.scenario_or_404(person, int(key))
    document = scenarios.as_document(original) if original else scenarios.shipped().get(key)
    if document is None:
        raise Http404
    title = (_("Copy of %(title)s") % {"title": translated(document["title"])})[:300]
    with transaction.atomic():
        copy = scenarios.create_scenario(document | {"title": title}, person.employer)
        # What the players could not read must not reach them through a copy.
        if original and (hasattr(original, "exercise") or original.keepers.exists()):
            copy.keepers.set([person, *original.keepers.all()])
    return redirect(copy)


@require_safe
@for_members
def scenario_page(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    scenario = access.scenario_or_404(person, pk)
    exercise = getattr(scenario, "exercise", None)
    may_change = exercise is None or (
        access.Seat(person, exercise).is_controller and exercise.state != State.STOPPED
    )
    context = {
        "scenario": scenario,
        "exercise": exercise,
        "exercise_code": exercise.code if exercise else None,
        "may_change": may_change,
    }
    return render(request, "exercises/scenario.html", context)


@require_safe
@for_members
def export_scenario(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    document = scenarios.as_document(access.scenario_or_404(person, pk))
    headers = {"Content-Disposition": f'attachment; filename="scenario-{pk}.json"'}
    return JsonResponse(document, json_dumps_params={"ensure_ascii": False, "indent": 2}, headers=headers)


@get_or_post
@for_members
def change_part(
    request: HttpRequest, person: Person, pk: int, part: str = "", item: int | None = None
) -> HttpResponse:
    """Adds, changes or removes an inject or an objective.

    Without `part`, it edits the scenario's own settings.
    """
    scenario = access.scenario_or_404(person, pk, to_change=True)
    exercise = getattr(scenario, "exercise", None)
    back = scenario.get_absolute_url()
    row: Inject | Objective | Scenario
    form: forms.InjectForm | forms.ObjectiveForm | forms.ScenarioSettingsForm
    if part == "injects":
        if item:
            row = get_object_or_404(scenario.injects, pk=item, released_at=None)
        else:
            row = Inject(scenario=scenario)
        form = forms.InjectForm(posted(request), instance=row)
        title = _("Inject")
        if exercise and exercise.clock:
            back = exercise.get_absolute_url()
    elif part == "objectives":
        row = get_object_or_404(scenario.objectives, pk=item) if item else Objective(scenario=scenario)
        form = forms.ObjectiveForm(posted(request), instance=row)
        title = _("Objective")
    else:
        row = scenario
        form = forms.ScenarioSettingsForm(posted(request), instance=scenario, editor=person)
        title = _("Scenario")
    removable = bool(item) or (not part and exercise is None)
    if removable and "remove" in request.POST:
        try:
            row.delete()
        except RestrictedError:
            messages.error(request, _("An objective counts from this inject. Change that objective first."))
        return redirect(back if part else "exercises:overview")
    return edit(request, form, title=title, back=back, exercise=exercise, removable=removable)

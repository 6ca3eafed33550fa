"""The centre's log, and handing over to the next shift."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from accounts import audit
from accounts.guards import for_centres, for_reviewers
from accounts.models import Action, Person
from coordination.submissions import submission_key
from incidents.lifecycle import Conflict
from situations import handing_over
from situations.access import situation_or_404
from situations.forms import EntryForm, HandoverForm
from situations.logbook import add_entry, read_log
from situations.models import Handover
from situations.views.pages import render_situation
from situations.views.scope import address_in, exercise_in
from typed_values.text import LINE_LIMIT, printable

PAGE_SIZE = 50
HANDOVERS_LISTED = 10


@require_safe
@for_centres
def log_page(request: HttpRequest, person: Person) -> HttpResponse:
    return _render_log(request, person, EntryForm())


@require_POST
@for_reviewers
def write_entry(request: HttpRequest, person: Person) -> HttpResponse:
    code = printable(request.POST.get("situation", ""))
    form = EntryForm(request.POST)
    situation = situation_or_404(person, code) if code else None
    exercise = exercise_in(request, person)
    if not form.is_valid():
        if situation:
            return render_situation(request, person, situation, entry_form=form)
        return _render_log(request, person, form)
    add_entry(
        person=person,
        kind=form.cleaned_data["kind"],
        text=form.cleaned_data["entry"],
        situation=situation,
        exercise=exercise,
        submission=submission_key(request),
    )
    if situation:
        return redirect(f"{situation.get_absolute_url()}#timeline")
    return redirect(address_in(exercise, "situations:log"))


@require_safe
@for_centres
def handover_now(request: HttpRequest, person: Person) -> HttpResponse:
    return _render_now(request, person, HandoverForm())


@require_POST
@for_reviewers
def hand_over(request: HttpRequest, person: Person) -> HttpResponse:
    form = HandoverForm(request.POST)
    if not form.is_valid():
        return _render_now(request, person, form)
    handover = handing_over.hand_over(
        person=person,
        remarks=form.cleaned_data["remarks"],
        exercise=exercise_in(request, person),
        submission=submission_key(request),
    )
    return redirect(handover)


@require_safe
@for_centres
def handover_page(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    handover = get_object_or_404(Handover, organisation=person.employer, pk=pk)
    audit.record_reading(Action.LISTED, person, "incidents")
    context = {"handover": handover, "state": handover.content, "exercise_code": handover.exercise}
    return render(request, "situations/handover.html", context)


@require_POST
@for_reviewers
def sign(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    handover = get_object_or_404(Handover, organisation=person.employer, pk=pk)
    try:
        handing_over.sign(person=person, handover=handover)
    except Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect(handover)


def _render_log(request: HttpRequest, person: Person, form: EntryForm) -> HttpResponse:
    exercise = exercise_in(request, person)
    search = printable(request.GET.get("q", ""))[:LINE_LIMIT]
    number = request.GET.get("page", "")
    page = int(number) if number.isdecimal() and 0 < len(number) < 5 else 0
    start = page * PAGE_SIZE
    lines = read_log(person, exercise, limit=start + PAGE_SIZE + 1, search=search)[start:]
    context = {
        "lines": lines[:PAGE_SIZE],
        "older_page": page + 1 if len(lines) > PAGE_SIZE else None,
        "search": search,
        "entry_form": form,
        "handovers": handing_over.handovers_for(person, exercise)[:HANDOVERS_LISTED],
        "exercise_code": exercise,
    }
    return render(request, "situations/log.html", context)


def _render_now(request: HttpRequest, person: Person, form: HandoverForm) -> HttpResponse:
    exercise = exercise_in(request, person)
    now = timezone.now()
    audit.record_reading(Action.LISTED, person, "incidents")
    context = {
        "state": handing_over.state_of_desk(person, exercise, now),
        "now": now,
        "form": form,
        "exercise_code": exercise,
    }
    return render(request, "situations/handover.html", context)

"""Planning, starting, pausing and stopping an exercise, and releasing its injects."""

import logging
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Organisation, Person
from exercises.models import Exercise, Inject, Method, Review, State
from exercises.places import Place
from exercises.roles import Cast, cast_for
from exercises.scenarios import Document, create_scenario
from incidents.exercise_rules import ExerciseRules
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce

logger = logging.getLogger(__name__)

# For each command, the state that it leads to and the states in which it is allowed.
COMMANDS = {
    "start": (State.RUNNING, [State.PLANNED]),
    "pause": (State.PAUSED, [State.RUNNING]),
    "resume": (State.RUNNING, [State.PAUSED]),
    "stop": (State.STOPPED, [State.PLANNED, State.RUNNING, State.PAUSED]),
}


@transaction.atomic
def plan_exercise(
    *,
    person: Person,
    document: Document,
    participants: Collection[str],
    title: str = "",
    aim: str = "",
    method: str = "",
    roles: Cast | None = None,
    place: Place | None = None,
    planned_at: datetime | None = None,
    briefing: str = "",
    safety_notes: str = "",
    stop_word: str = "",
    speed: int = 1,
) -> Exercise:
    if place:
        document = document | {"place": place}
    scenario = create_scenario(document, person.employer)
    organisations = list(Organisation.objects.filter(pk__in=participants).order_by("pk"))
    exercise = Exercise.objects.create(
        organiser=person.employer,
        scenario=scenario,
        title=title or str(scenario),
        aim=aim or _("To practise reporting an incident."),
        method=method or Method.FUNCTIONAL,
        roles=cast_for(organisations, roles),
        planned_at=planned_at,
        briefing=briefing,
        safety_notes=safety_notes,
        stop_word=stop_word or _("STOP, THIS IS REAL"),
        speed=speed,
    )
    exercise.participants.set(organisations)
    exercise.controllers.add(person)
    Review.objects.create(exercise=exercise, organisation=person.employer)
    return exercise


def change_participants(exercise: Exercise, codes: Collection[str]) -> None:
    """Participants who stay keep their roles, and new participants get the roles that fit them."""
    newcomers = list(Organisation.objects.filter(pk__in=codes).exclude(pk__in=exercise.participants.all()))
    exercise.participants.set(Organisation.objects.filter(pk__in=codes))
    cast: Cast = {}
    for role, players in exercise.roles.items():
        cast[role] = [code for code in players if code in codes]
    for role, players in cast_for(newcomers).items():
        cast[role] = [*cast.get(role, []), *players]
    exercise.roles = cast
    exercise.save(update_fields=["roles"])


@transaction.atomic
def command(code: str, name: str, *, now: datetime | None = None) -> Exercise:
    """Starts, pauses, resumes or stops the exercise. Repeating a command changes nothing."""
    exercise = _locked(code)
    now = _whole_second(now)
    target, sources = COMMANDS[name]
    if exercise.state == target:
        return exercise
    if exercise.state not in sources:
        raise Conflict(
            _("That cannot be done now. The exercise is: %(state)s.")
            % {"state": exercise.get_state_display()}
        )
    _release_due(exercise, now)
    exercise.periods.filter(ended_at=None).update(ended_at=now)
    if target == State.RUNNING:
        exercise.periods.create(started_at=now)
    exercise.state = target
    exercise.save()
    _release_due(_locked(code), now)
    tell_pages(exercise)
    return exercise


@transaction.atomic
def release(inject: Inject, *, now: datetime | None = None) -> None:
    exercise = _locked(inject.scenario.exercise.code)
    if exercise.state != State.RUNNING:
        raise Conflict(_("Injects are released while the exercise runs."))
    Inject.objects.filter(pk=inject.pk, released_at=None).update(released_at=_whole_second(now))
    tell_pages(exercise)


def catch_up(exercise: Exercise, *, now: datetime | None = None) -> None:
    """Releases the injects that are due.

    Pages call this too, so that injects are on time even without a worker.
    """
    now = _whole_second(now)
    if exercise.state == State.RUNNING and _due(exercise, now):
        with transaction.atomic():
            _release_due(_locked(exercise.code), now)
            tell_pages(exercise)


def release_everywhere(**kwargs: Any) -> None:
    for exercise in Exercise.objects.filter(state=State.RUNNING):
        try:
            catch_up(exercise)
        except Exception:
            logger.exception("The injects of exercise %s could not be released.", exercise.code)


def describe_for_filing(code: str, **kwargs: Any) -> ExerciseRules | None:
    exercise = Exercise.objects.filter(pk=code).first()
    if exercise is None:
        return None
    return ExerciseRules(
        code, frozenset(exercise.participants.values_list("pk", flat=True)), exercise.state == State.RUNNING
    )


@transaction.atomic
def tell_pages(exercise: Exercise) -> None:
    announce([exercise.organiser_id, *exercise.participants.values_list("pk", flat=True)])


def _due(exercise: Exercise, now: datetime) -> list[Inject]:
    minutes = exercise.scenario_time(now) // timedelta(minutes=1)
    return list(Inject.objects.filter(scenario=exercise.scenario_id, released_at=None, minutes__lte=minutes))


def _release_due(exercise: Exercise, now: datetime) -> None:
    """Each inject gets the time at which it became due, however late this runs."""
    if exercise.state != State.RUNNING:
        return
    for inject in _due(exercise, now):
        late_by = exercise.scenario_time(now) - timedelta(minutes=inject.minutes or 0)
        inject.released_at = now - late_by / exercise.speed
        inject.save(update_fields=["released_at"])


def _locked(code: str) -> Exercise:
    return Exercise.objects.select_for_update().get(pk=code)


def _whole_second(now: datetime | None) -> datetime:
    return (now or timezone.now()).replace(microsecond=0)

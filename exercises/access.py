"""Who may see and do what in an exercise."""

from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.models import Person, Role
from exercises.models import Exercise, Inject, Scenario, State
from exercises.roles import ROLES


@dataclass
class Seat:
    """What one person may see and do in one exercise."""

    person: Person
    exercise: Exercise

    @cached_property
    def is_controller(self) -> bool:
        controllers = self.exercise.controllers
        if controllers.filter(pk=self.person.pk).exists():
            return True
        # If every controller has left, the organiser's reviewers take over, so that someone can still stop
        # the exercise.
        present = Q(organisation=self.exercise.organiser_id) | Q(
            organisation__in=self.exercise.participants.all()
        )
        is_organiser = self.person.is_reviewer and self.person.organisation_id == self.exercise.organiser_id
        return is_organiser and not controllers.filter(present, is_active=True).exists()

    @cached_property
    def is_controller_or_evaluator(self) -> bool:
        return self.is_controller or self.exercise.evaluators.filter(pk=self.person.pk).exists()

    @property
    def is_staff(self) -> bool:
        """The earlier name of `is_controller_or_evaluator`."""
        return self.is_controller_or_evaluator

    @cached_property
    def is_participant(self) -> bool:
        return self.exercise.participants.filter(pk=self.person.employer.pk).exists()

    @property
    def may_read_report(self) -> bool:
        return self.is_controller_or_evaluator or self.exercise.state == State.STOPPED

    @property
    def injects(self) -> list[Inject]:
        """The injects released so far, newest first. Players get only those that are addressed to them."""
        released = self.exercise.scenario.injects.exclude(released_at=None).order_by("-released_at", "-pk")
        return [
            each
            for each in released
            if self.is_controller_or_evaluator or self.exercise.is_for(self.person.employer, each.audience)
        ]

    @property
    def roles(self) -> list[object]:
        """The names of the roles that the person's organisation plays."""
        code = self.person.organisation_id
        return [
            ROLES[role] for role in self.exercise.scenario.roles if code in self.exercise.roles.get(role, [])
        ]

    def require(self, is_allowed: bool) -> "Seat":
        if not is_allowed:
            raise PermissionDenied(_("Only the exercise's controllers or evaluators can do this."))
        return self


def exercises_for(person: Person) -> QuerySet[Exercise]:
    organisation = person.employer
    return Exercise.objects.filter(Q(organiser=organisation) | Q(participants=organisation)).distinct()


def seat_or_404(person: Person, code: str) -> Seat:
    return Seat(person, get_object_or_404(exercises_for(person), pk=code))


def controllers_seat(person: Person, code: str) -> Seat:
    seat = seat_or_404(person, code)
    return seat.require(seat.is_controller)


def controller_or_evaluator_seat(person: Person, code: str) -> Seat:
    seat = seat_or_404(person, code)
    return seat.require(seat.is_controller_or_evaluator)


staff_seat = controller_or_evaluator_seat  # Its earlier name.


def library_of(person: Person) -> QuerySet[Scenario]:
    """Returns the centre's scenarios that the person may see.

    A scenario with keepers is for them alone. Once all its keepers have left, every reviewer of the centre
    sees it, so that it is not lost.
    """
    present = Person.objects.filter(organisation=person.employer, role=Role.REVIEWER, is_active=True)
    keepers = Scenario.keepers.through.objects.filter(scenario=OuterRef("pk"), person__in=present)
    is_open = ~Exists(keepers) | Exists(keepers.filter(person=person))
    scenarios = Scenario.objects.filter(is_open, owner=person.employer, exercise=None).order_by("title")
    return scenarios if person.is_reviewer else scenarios.none()


def scenario_or_404(person: Person, pk: int, *, to_change: bool = False) -> Scenario:
    """Only controllers and evaluators see an exercise's copy of its scenario, so that players cannot read ahead."""
    exercise = exercises_for(person).filter(scenario=pk).first()
    if exercise is None:
        return get_object_or_404(library_of(person), pk=pk)
    seat = Seat(person, exercise)
    if not seat.is_controller_or_evaluator:
        raise Http404
    if to_change and (not seat.is_controller or exercise.state == State.STOPPED):
        raise PermissionDenied(
            _("Only a controller can change the scenario, and only until the exercise stops.")
        )
    return exercise.scenario

"""Who may read, write and sign an after-action report."""

from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.models import Person, Role
from exercises.access import Seat, exercises_for
from exercises.models import CorrectiveAction, Exercise, Review, State


@dataclass
class Reader:
    person: Person
    review: Review

    @cached_property
    def seat(self) -> Seat | None:
        return Seat(self.person, self.review.exercise) if self.review.exercise else None

    @property
    def may_read(self) -> bool:
        return self.seat is None or self.seat.may_read_report

    @property
    def may_write(self) -> bool:
        return self.seat.is_controller_or_evaluator if self.seat else self.person.role != Role.VIEWER

    @property
    def may_sign(self) -> bool:
        if self.seat is None:
            return self.may_write
        exercise = self.seat.exercise
        if not self.person.is_reviewer or self.person.organisation_id != exercise.organiser_id:
            return False
        # If none of the organiser's own controllers is left, its other reviewers may sign.
        own_controllers = exercise.controllers.filter(
            organisation=exercise.organiser_id, role=Role.REVIEWER, is_active=True
        )
        return self.seat.is_controller or not own_controllers.exists()

    @property
    def may_give_feedback(self) -> bool:
        return self.seat is None or (self.seat.is_participant and self.seat.exercise.state == State.STOPPED)

    @property
    def owes_feedback(self) -> bool:
        if (
            self.seat is None
            or not self.may_give_feedback
            or not self.seat.exercise.clock
            or self.seat.is_controller_or_evaluator
        ):
            return False
        return not self.review.is_signed and not self.review.feedback.filter(person=self.person).exists()

    def may_finish(self, action: CorrectiveAction) -> bool:
        is_ours = action.organisation_id == self.person.organisation_id and self.person.role != Role.VIEWER
        return self.may_write or is_ours

    def require(self, is_allowed: bool) -> "Reader":
        if not is_allowed:
            raise PermissionDenied(_("Your role in this after-action report does not allow that."))
        return self


def review_of(exercise: Exercise) -> Review:
    review, _is_new = Review.objects.get_or_create(
        exercise=exercise, defaults={"organisation_id": exercise.organiser_id}
    )
    review.exercise = exercise
    return review


def real_reviews_for(person: Person) -> QuerySet[Review]:
    return Review.objects.filter(organisation=person.employer, exercise=None)


def reader_or_404(person: Person, pk: int) -> Reader:
    visible = Q(pk__in=real_reviews_for(person)) | Q(exercise__in=exercises_for(person))
    return Reader(person, get_object_or_404(Review, visible, pk=pk))

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from accounts.models.saving import SavesChangesOnly
from exercises.models.exercises import Exercise
from exercises.models.scenarios import Objective
from incidents.models import IncidentAccess
from situations.models import Situation


class Review(SavesChangesOnly):
    """The after-action report of an exercise, or one organisation's report on a real incident or situation."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # Exactly one of these three is set.
    exercise = models.OneToOneField(Exercise, models.CASCADE, null=True, related_name="+")
    known = models.OneToOneField(IncidentAccess, models.PROTECT, null=True, related_name="+")
    situation = models.OneToOneField(Situation, models.PROTECT, null=True, related_name="+")
    preparation = models.TextField(blank=True)
    resources = models.TextField(blank=True)
    conclusion = models.TextField(blank=True)
    updated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        if self.known:
            return f"{capfirst(self.known.hazard_label)} · {self.known.described_by.area}"
        return self.situation.title if self.situation else str(self.exercise)

    def get_absolute_url(self) -> str:
        if self.exercise_id:
            return reverse("exercises:report", args=[self.exercise_id])
        return reverse("exercises:review", args=[self.pk])

    @property
    def is_signed(self) -> bool:
        return SignOff.objects.filter(review=self).exists()

    @property
    def owner(self) -> dict[str, Any]:
        """The field and value that tie observations and corrective actions to this report."""
        return {"exercise": self.exercise} if self.exercise else {"review": self}


class SignOff(models.Model):
    """The after-action report as it was signed. Database triggers refuse any change."""

    review = models.OneToOneField(Review, models.PROTECT, primary_key=True, related_name="sign_off")
    name = models.CharField(max_length=300)
    signed_at = models.DateTimeField(default=timezone.now)
    # The report's HTML in each language. It leaves out the corrective actions, because they can still be
    # marked as done.
    bodies = models.JSONField()
    # An exercise's results, in the form that the API returns.
    results = models.JSONField(default=list)


class Feedback(models.Model):
    """One person's feedback. The after-action report names the organisation, but not the person."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="feedback", db_index=False)
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    went_well = models.TextField(blank=True)
    to_improve = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "person"], name="feedback_once")]


class Overruling(models.Model):
    """An evaluator's result in place of the measured one. The latest counts."""

    objective = models.ForeignKey(Objective, models.CASCADE, related_name="overrulings")
    # None where nobody plays the role.
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    # An evaluation.Outcome, or empty to go back to the measured result.
    outcome = models.CharField(max_length=12, blank=True)
    reason = models.TextField()
    author = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)


class Observation(models.Model):
    exercise = models.ForeignKey(Exercise, models.CASCADE, null=True, related_name="observations")
    review = models.ForeignKey(Review, models.CASCADE, null=True, related_name="+")
    objective = models.ForeignKey(Objective, models.SET_NULL, null=True, blank=True, related_name="+")
    observed_at = models.DateTimeField(null=True, blank=True)
    author = models.CharField(max_length=300)
    text = models.TextField()
    went_well = models.BooleanField(default=False)
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]


class Priority(models.IntegerChoices):
    HIGH = 1, _("High")
    MEDIUM = 2, _("Medium")
    LOW = 3, _("Low")


class CorrectiveAction(SavesChangesOnly):
    exercise = models.ForeignKey(Exercise, models.CASCADE, null=True, related_name="actions")
    review = models.ForeignKey(Review, models.CASCADE, null=True, related_name="+")
    priority = models.PositiveSmallIntegerField(choices=Priority.choices, default=Priority.MEDIUM)
    text = models.TextField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    owner = models.CharField(max_length=300)
    due_on = models.DateField()
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["priority", "due_on", "pk"]

    @property
    def is_overdue(self) -> bool:
        return self.done_at is None and self.due_on < timezone.localdate()

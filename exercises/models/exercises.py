import secrets
from datetime import datetime, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from accounts.models.saving import SavesChangesOnly
from exercises.models.scenarios import Scenario
from exercises.roles import is_among


class Method(models.TextChoices):
    TABLETOP = "tabletop", _("Tabletop")
    DRILL = "drill", _("Drill")
    FUNCTIONAL = "functional", _("Functional")
    FULL_SCALE = "full_scale", _("Full-scale")


class State(models.TextChoices):
    PLANNED = "planned", _("Not started")
    RUNNING = "running", _("Running")
    PAUSED = "paused", _("Paused")
    STOPPED = "stopped", _("Stopped")


def new_code() -> str:
    """Returns a random code without the letters and digits that are easily confused over a telephone."""
    return "X" + "".join(secrets.choice("ACDEFHJKLMNPRTUVWY34679") for _ in range(7))


class Exercise(SavesChangesOnly):
    code = models.CharField(max_length=12, primary_key=True, default=new_code)
    title = models.CharField(max_length=300)
    aim = models.TextField()
    method = models.CharField(max_length=20, choices=Method.choices, default=Method.FUNCTIONAL)
    organiser = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    scenario = models.OneToOneField(Scenario, models.PROTECT, related_name="exercise")
    participants = models.ManyToManyField(Organisation, related_name="+")
    controllers = models.ManyToManyField(Person, related_name="+")
    evaluators = models.ManyToManyField(Person, related_name="+")
    state = models.CharField(max_length=10, choices=State.choices, default=State.PLANNED, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    # See exercises.roles.Cast.
    roles = models.JSONField(default=dict)
    planned_at = models.DateTimeField(null=True)
    briefing = models.TextField(blank=True, default="")
    safety_notes = models.TextField(blank=True, default="")
    stop_word = models.CharField(max_length=300, blank=True, default="")
    # How many minutes pass in the scenario for each real minute.
    speed = models.PositiveSmallIntegerField(default=1)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("exercises:exercise", args=[self.code])

    @cached_property
    def clock(self) -> list["Period"]:
        """The periods during which the exercise has run. The list is empty before the start."""
        return list(self.periods.order_by("pk"))

    def elapsed(self, moment: datetime | None = None) -> timedelta:
        """Returns how long the exercise had run at this moment, in real time and without its pauses."""
        moment = moment or timezone.now()
        total = timedelta()
        for period in self.clock:
            end = min(period.ended_at or moment, moment)
            if end > period.started_at:
                total += end - period.started_at
        return total

    def scenario_time(self, moment: datetime | None = None) -> timedelta:
        """Returns the time on the exercise's clock.

        Injects follow this clock, but people are judged by real time.
        """
        return self.elapsed(moment) * self.speed

    def moment_of(self, scenario_time: timedelta) -> datetime | None:
        """Returns the real moment at which the exercise's clock showed this time, or None if it has not yet."""
        left = scenario_time / self.speed
        for period in self.clock:
            length = (period.ended_at or timezone.now()) - period.started_at
            if left <= length:
                return period.started_at + left
            left -= length
        return None

    @property
    def was_called_off(self) -> bool:
        """Whether the exercise was stopped before its start.

        Its scenario may still be played another day, so the players are not shown it.
        """
        return self.state == State.STOPPED and not self.clock

    def is_for(self, organisation: Organisation, audience: list[str]) -> bool:
        return is_among(organisation, audience, self.roles)


class Period(models.Model):
    """A period during which the exercise ran without a pause."""

    exercise = models.ForeignKey(Exercise, models.CASCADE, related_name="periods")
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)

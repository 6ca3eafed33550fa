import secrets
from datetime import datetime, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Kind, Organisation, Person
from accounts.models.saving import SavesChangesOnly
from incidents.table import ReportType

# Whom an inject or an objective is for, besides organisations named by code.
GROUPS = {"everyone": _("Everyone"), "operators": _("The operators"), "authorities": _("The authorities")}


def is_among(organisation: Organisation, audience: list[str]) -> bool:
    group = "operators" if organisation.kind == Kind.OPERATOR else "authorities"
    return bool({"everyone", group, organisation.code} & set(audience))


class Scenario(SavesChangesOnly):
    """In a centre's library, or the copy that one exercise plays."""

    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=300)
    summary = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("exercises:scenario", args=[self.pk])


class Addressed(SavesChangesOnly):
    audience = models.JSONField()

    class Meta:
        abstract = True

    @property
    def audience_in_words(self) -> str:
        return ", ".join(str(GROUPS.get(each, each)) for each in self.audience)


class Inject(Addressed):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="injects")
    # None holds it until a controller releases it.
    minutes = models.PositiveIntegerField(null=True)
    title = models.CharField(max_length=300)
    text = models.TextField()
    released_at = models.DateTimeField(null=True)

    class Meta:
        ordering = [models.F("minutes").asc(nulls_last=True), "pk"]

    def __str__(self) -> str:
        return self.title


class Task(models.TextChoices):
    FILE = "file", _("File a report")
    ACKNOWLEDGE = "acknowledge", _("Acknowledge a report")
    JUDGED = "judged", _("Something that an evaluator judges")


class Objective(Addressed):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="objectives")
    text = models.CharField(max_length=300)
    task = models.CharField(max_length=20, choices=Task.choices)
    report_type = models.CharField(max_length=10, blank=True)
    after = models.ForeignKey(Inject, models.RESTRICT, null=True, related_name="+")
    within_minutes = models.PositiveIntegerField(null=True)
    was_met = models.BooleanField(null=True)
    judgement = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    @property
    def criterion(self) -> str:
        if self.task == Task.JUDGED:
            return str(_("Judged by an evaluator"))
        message = _("%(task)s (%(type)s) within %(minutes)s min of “%(inject)s”")
        return message % {
            "task": self.get_task_display(),
            "type": ReportType(self.report_type).label,
            "minutes": self.within_minutes,
            "inject": self.after,
        }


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
    """Without the letters and digits that are confused over a telephone."""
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

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("exercises:exercise", args=[self.code])

    @cached_property
    def clock(self) -> list["Period"]:
        return list(self.periods.order_by("pk"))

    def elapsed(self, moment: datetime | None = None) -> timedelta:
        """The exercise's own time at a moment. It stands still in a pause."""
        moment = moment or timezone.now()
        spans = (min(period.ended_at or moment, moment) - period.started_at for period in self.clock)
        return sum((span for span in spans if span > timedelta()), timedelta())


class Period(models.Model):
    """A stretch during which the exercise ran."""

    exercise = models.ForeignKey(Exercise, models.CASCADE, related_name="periods")
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)


class Observation(models.Model):
    exercise = models.ForeignKey(Exercise, models.CASCADE, related_name="observations")
    author = models.CharField(max_length=300)
    text = models.TextField()
    went_well = models.BooleanField(default=False)
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]


class CorrectiveAction(SavesChangesOnly):
    exercise = models.ForeignKey(Exercise, models.CASCADE, related_name="actions")
    text = models.TextField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    owner = models.CharField(max_length=300)
    due_on = models.DateField()
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["due_on", "pk"]

    @property
    def is_overdue(self) -> bool:
        return self.done_at is None and self.due_on < timezone.localdate()

"""One incident's deadlines."""

from datetime import datetime

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation
from coordination.models.rules import StepTerms
from incidents.models import Incident, Report

ARTICLE_15 = "article-15"


def kind_of(rule_code: str, step_code: str) -> str:
    """A deadline's name in the API."""
    return step_code if rule_code == ARTICLE_15 else f"{rule_code}.{step_code}"


class Clock(models.Model):
    """The facts that an incident's deadlines are counted from."""

    incident = models.OneToOneField(Incident, models.PROTECT, primary_key=True, related_name="clock")
    # The initial report states these two.
    occurred_at = models.DateTimeField(null=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    # The first time of awareness that a report stated, or the competent authority's correction.
    aware_at = models.DateTimeField(null=True)
    initial_sent_at = models.DateTimeField()
    is_cyber = models.BooleanField(default=False)
    is_significant = models.BooleanField(default=True)
    cancelled = models.BooleanField(default=False)
    # A waiver is for Article 15's detailed report alone.
    waived_at = models.DateTimeField(null=True)
    waived_by = models.TextField(blank=True)
    waiver_reason = models.TextField(blank=True)

    # Copied from Article 15's deadlines, for the programs that read them here.
    initial_due_at = models.DateTimeField(null=True)
    initial_was_prompt = models.BooleanField()
    detailed_due_at = models.DateTimeField(db_index=True)
    detailed_sent_at = models.DateTimeField(null=True)

    @property
    def first_possible_awareness(self) -> datetime:
        """A threat may be reported before its time of occurrence."""
        return min(self.occurred_at or self.initial_sent_at, self.initial_sent_at)


class Excuse(models.TextChoices):
    """Why a deadline does not have to be met."""

    NOT_REQUIRED = "not_required"
    WAIVED = "waived"
    ENDED = "ended"


class StepDeadline(StepTerms):
    """One step of a rule, for one incident. `deadlines.states.with_states` gives its state."""

    clock = models.ForeignKey(Clock, models.PROTECT, related_name="deadlines", db_index=False)
    rule_code = models.CharField(max_length=30)
    rule_title = models.CharField(max_length=200)
    # True if the rule is for all operators. The operator's `has_deadlines` can then switch the deadline off.
    is_default = models.BooleanField(default=False)
    only_cyber = models.BooleanField(default=False)

    # None until the time that it counts from is known.
    due_at = models.DateTimeField(null=True)
    # An operator learns of an incident between its occurrence and the initial report. So the deadline lies
    # between these two times even if no report states the time of awareness. If a report does, both equal
    # `due_at`.
    earliest_at = models.DateTimeField(null=True)
    latest_at = models.DateTimeField(null=True)
    remind_at = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)
    excuse = models.CharField(max_length=12, choices=Excuse.choices, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["clock", "rule_code", "code"], name="deadline_once")]

    @property
    def kind(self) -> str:
        return kind_of(self.rule_code, self.code)


class RulingKind(models.TextChoices):
    AWARENESS = "awareness", _("The time of awareness was corrected")
    NOT_SIGNIFICANT = "not_significant", _("Marked as not significant")
    SIGNIFICANT = "significant", _("Marked as significant again")
    CYBER = "cyber", _("Marked as a cyber incident")
    NOT_CYBER = "not_cyber", _("No longer marked as a cyber incident")


class Ruling(models.Model):
    """Who changed a fact on the clock, and why. The operator and its competent authorities see it."""

    clock = models.ForeignKey(Clock, models.PROTECT, related_name="rulings")
    kind = models.CharField(max_length=20, choices=RulingKind.choices)
    aware_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)
    author = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)


class ReminderKind(models.TextChoices):
    UNACKNOWLEDGED = "unacknowledged"
    DEADLINE_NEAR = "deadline_near"
    DEADLINE_PASSED = "deadline_passed"


class Reminder(models.Model):
    """A deadline to check at `due_at`. The row is deleted in the transaction that queues its email."""

    kind = models.CharField(max_length=20, choices=ReminderKind.choices)
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    due_at = models.DateTimeField(db_index=True)
    # None stands for Article 15's detailed report, as earlier releases wrote it.
    deadline = models.ForeignKey(StepDeadline, models.CASCADE, null=True, related_name="+")

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from incidents.models import Incident, IncidentAccess, Report


class Handling(models.Model):
    """How one centre is dealing with an incident. Nobody else sees it."""

    known = models.OneToOneField(IncidentAccess, models.CASCADE, primary_key=True, related_name="handling")
    assigned_to = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    has_unread_answer = models.BooleanField(default=False)


class Note(models.Model):
    known = models.ForeignKey(IncidentAccess, models.PROTECT, related_name="notes")
    author = models.CharField(max_length=300)
    text = models.TextField()
    # The text and its author, folded for searching.
    words = models.TextField(blank=True, default="")
    created_at = models.DateTimeField(default=timezone.now)
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)


class Assessment(models.Model):
    """Who changed a centre's own view of an incident, and to what. The present view is on the access row."""

    known = models.ForeignKey(IncidentAccess, models.PROTECT, related_name="assessments")
    author = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    # Any of priority, hazard and duplicate_of. None where one was cleared.
    changes = models.JSONField()


class MessageKind(models.TextChoices):
    QUESTION = "question", _("Question")
    ADVICE = "advice", _("Advice")
    ANSWER = "answer", _("Answer")


class Message(models.Model):
    """Between one centre and the operator, and seen by those two alone."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="messages")
    centre = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=MessageKind.choices)
    reply_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    author = models.CharField(max_length=300)
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    # Until the operator replies, or sends this centre its next report.
    is_waiting = models.BooleanField(default=False)
    followed_by = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)

    class Meta:
        ordering = ["pk"]


class Clock(models.Model):
    """The facts behind an incident's two deadlines under Article 15."""

    incident = models.OneToOneField(Incident, models.PROTECT, primary_key=True, related_name="clock")
    initial_due_at = models.DateTimeField(null=True)
    initial_sent_at = models.DateTimeField()
    # Whether it came within 24 hours of the occurrence, which settles it when nobody says when they knew.
    initial_was_prompt = models.BooleanField()
    detailed_due_at = models.DateTimeField(db_index=True)
    detailed_sent_at = models.DateTimeField(null=True)
    cancelled = models.BooleanField(default=False)
    waived_at = models.DateTimeField(null=True)
    waived_by = models.TextField(blank=True)
    waiver_reason = models.TextField(blank=True)


class ReminderKind(models.TextChoices):
    UNACKNOWLEDGED = "unacknowledged"
    DEADLINE_NEAR = "deadline_near"
    DEADLINE_PASSED = "deadline_passed"


class Reminder(models.Model):
    """Something to look at when its time comes. Removed in the transaction that queues its email."""

    kind = models.CharField(max_length=20, choices=ReminderKind.choices)
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    due_at = models.DateTimeField(db_index=True)


class Ladder(models.Model):
    """Whom an organisation wants told, and when, of a report that it has not acknowledged."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, primary_key=True, related_name="ladder")
    # Each has `after_seconds` and `to`. See coordination.escalation.ladders.
    steps = models.JSONField(default=list)
    repeat_seconds = models.PositiveIntegerField(default=900)
    all_reports = models.BooleanField(default=False)
    # For an operator: an email for each report that it sends, and for each acknowledgement.
    receipts = models.BooleanField(default=True)
    on_call = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    on_call_until = models.DateTimeField(null=True)
    tested_at = models.DateTimeField(null=True)
    # For each message of the last test: `step`, `address`, and the key of its `delivery` or None.
    test_messages = models.JSONField(default=list)


class Chase(models.Model):
    """A report that is climbing one organisation's ladder. Removed when that is no longer needed."""

    known = models.OneToOneField(IncidentAccess, models.CASCADE, primary_key=True, related_name="chase")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    steps_done = models.PositiveSmallIntegerField(default=0)
    last_step_at = models.DateTimeField(null=True)
    # The last step has had its time, and the operator has been told to telephone.
    has_run_out = models.BooleanField(default=False)
    # None after a day.
    due_at = models.DateTimeField(null=True, db_index=True)


class WaitingText(models.Model):
    """An SMS that is asked for. The worker sends it alone, or merges it with others for the same number."""

    # Whose number it is: the recipient of the report, or its operator once the ladder has run out.
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    number = models.CharField(max_length=20)
    language = models.CharField(max_length=10)
    known = models.ForeignKey(IncidentAccess, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "number", "known"], name="one_waiting_text_each")
        ]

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
    """Who changed a centre's assessment of an incident, and how. IncidentAccess holds the present values."""

    known = models.ForeignKey(IncidentAccess, models.PROTECT, related_name="assessments")
    author = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    # The new values of any of priority, hazard and duplicate_of. A value that was cleared is None.
    changes = models.JSONField()


class MessageKind(models.TextChoices):
    QUESTION = "question", _("Question")
    ADVICE = "advice", _("Advice")
    ANSWER = "answer", _("Answer")


class Message(models.Model):
    """A message between one centre and the operator. Nobody else sees it."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="messages")
    centre = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=MessageKind.choices)
    reply_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    author = models.CharField(max_length=300)
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    # True until the operator replies, or sends this centre its next report.
    is_waiting = models.BooleanField(default=False)
    followed_by = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)

    class Meta:
        ordering = ["pk"]

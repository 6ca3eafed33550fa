from django.db import models

from accounts.models import Organisation, Person
from incidents.models import IncidentAccess


class Ladder(models.Model):
    """An organisation's escalation plan: whom to alert, and when, about a report that is not acknowledged."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, primary_key=True, related_name="ladder")
    # Each step has `after_seconds` and `to`. See coordination.escalation.ladders.
    steps = models.JSONField(default=list)
    repeat_seconds = models.PositiveIntegerField(default=900)
    all_reports = models.BooleanField(default=False)
    # Whether an operator gets an email for each report that it sends, and for each acknowledgement.
    receipts = models.BooleanField(default=True)
    on_call = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    on_call_until = models.DateTimeField(null=True)
    tested_at = models.DateTimeField(null=True)
    # For each message of the last test: `step`, `address`, and the key of its `delivery` or None.
    test_messages = models.JSONField(default=list)


class Chase(models.Model):
    """A running escalation of one incident through one organisation's ladder.

    The row is deleted when the escalation is no longer needed.
    """

    known = models.OneToOneField(IncidentAccess, models.CASCADE, primary_key=True, related_name="chase")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    steps_done = models.PositiveSmallIntegerField(default=0)
    last_step_at = models.DateTimeField(null=True)
    # True once nobody has answered the last step in time, and the operator has been told to telephone.
    has_run_out = models.BooleanField(default=False)
    # When the worker next checks this chase. None once the chase has run for a day.
    due_at = models.DateTimeField(null=True, db_index=True)


class WaitingText(models.Model):
    """An SMS that waits to be sent. The worker sends it alone, or merged with others for the same number."""

    # Whose number it is: the recipient of the report, or its operator once the ladder has run out.
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    number = models.CharField(max_length=20)
    language = models.CharField(max_length=10)
    known = models.ForeignKey(IncidentAccess, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "number", "known"], name="one_waiting_text_each")
        ]

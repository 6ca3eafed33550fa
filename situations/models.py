import secrets

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from incidents.models import Incident, IncidentAccess
from vocabularies.scales import CLASSIFICATION


def new_code() -> str:
    """Returns a random code that is easy to say over a telephone.

    A serial number would tell a recipient how many other situations there are.
    """
    return "S" + "".join(secrets.choice("ACDEFHJKLMNPRTUVWY34679") for _place in range(7))


class Situation(models.Model):
    """A group of related incidents that one centre has made. No other organisation sees it."""

    code = models.CharField(max_length=12, primary_key=True, default=new_code)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    exercise = models.CharField(max_length=12, blank=True)
    title = models.CharField(max_length=300)
    incidents = models.ManyToManyField(IncidentAccess, related_name="situations")
    created_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("situations:situation", args=[self.code])


class Dismissal(models.Model):
    """Records that someone rejected an incident for a situation, so that it is not suggested again."""

    known = models.ForeignKey(IncidentAccess, models.CASCADE, related_name="dismissals")
    # None if the rejected suggestion was for a new situation.
    situation = models.ForeignKey(Situation, models.CASCADE, null=True, related_name="+")


class SituationReport(models.Model):
    """A numbered report on a situation. Database triggers refuse any change once it is issued."""

    situation = models.ForeignKey(Situation, models.PROTECT, related_name="reports", db_index=False)
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=300)
    centre_name = models.CharField(max_length=300)
    author = models.CharField(max_length=300)
    time_zone = models.CharField(max_length=64)
    issued_at = models.DateTimeField()
    classification = models.CharField(max_length=20)
    assessment = models.TextField()
    actions = models.TextField(blank=True)
    next_at = models.DateTimeField(null=True)
    # See situations.reports.content.
    content = models.JSONField()
    submission = models.CharField(max_length=32, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["situation", "number"], name="situation_report_once")]

    def __str__(self) -> str:
        return f"{self.situation_id}-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("situations:report", args=[self.situation_id, self.number])

    @property
    def is_classified(self) -> bool:
        return self.classification != "unclassified"

    @property
    def classification_label(self) -> object:
        return CLASSIFICATION[self.classification].label


class Copy(models.Model):
    """The permission for another organisation to read one situation report."""

    report = models.ForeignKey(SituationReport, models.PROTECT, related_name="copies", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="situation_reports")
    sent_at = models.DateTimeField()
    opened_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "organisation"], name="one_copy_each")]


class Mention(models.Model):
    """Records that a situation report uses an incident, so that its operator may see who was sent the report."""

    report = models.ForeignKey(SituationReport, models.PROTECT, related_name="mentions")
    incident = models.ForeignKey(Incident, models.PROTECT, related_name="+")


class PrintedReport(models.Model):
    report = models.ForeignKey(SituationReport, models.PROTECT, related_name="+", db_index=False)
    language = models.CharField(max_length=10)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "language"], name="one_print_per_language")]


class EntryKind(models.TextChoices):
    DECISION = "decision", _("Decision")
    CALL = "call", _("Telephone call")
    OTHER = "other", _("Other")


class LogEntry(models.Model):
    """An entry in a centre's log. Database triggers refuse any change."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    exercise = models.CharField(max_length=12, blank=True)
    situation = models.ForeignKey(Situation, models.PROTECT, null=True, related_name="log")
    kind = models.CharField(max_length=10, choices=EntryKind.choices)
    author = models.CharField(max_length=300)
    text = models.TextField()
    # The text and its author, folded for searching.
    words = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    submission = models.CharField(max_length=32, blank=True)

    class Meta:
        indexes = [models.Index(fields=["organisation", "exercise", "created_at"], name="log_by_time")]


class Handover(models.Model):
    """What one shift passed to the next, as it was at that time."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    exercise = models.CharField(max_length=12, blank=True)
    given_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    author = models.CharField(max_length=300)
    remarks = models.TextField(blank=True)
    # See situations.handing_over.
    content = models.JSONField()
    created_at = models.DateTimeField()
    submission = models.CharField(max_length=32, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("situations:handover", args=[self.pk])


class Signature(models.Model):
    handover = models.OneToOneField(Handover, models.PROTECT, primary_key=True, related_name="signature")
    name = models.CharField(max_length=300)
    signed_at = models.DateTimeField()

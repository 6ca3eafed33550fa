import secrets

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Site
from accounts.models.saving import SavesChangesOnly
from incidents.models import Draft, IncidentAccess, Report
from vocabularies.languages import current_language


class Dependency(SavesChangesOnly):
    """A service that an operator needs from a supplier.

    Only the operator and its competent authorities may see it.
    """

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="dependencies")
    supplier = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    service = models.CharField(max_length=300)
    # None where the whole organisation depends on the service.
    site = models.ForeignKey(Site, models.RESTRICT, null=True, blank=True, related_name="+")
    # How many hours the operator can hold out without the service. None if that is not known.
    hours = models.FloatField(null=True, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("dependencies:dependency", args=[self.pk])


class Confirmation(models.Model):
    """When an operator last said that its dependencies and shared sites are still right."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, primary_key=True, related_name="+")
    confirmed_at = models.DateTimeField(default=timezone.now)
    was_reminded = models.BooleanField(default=False)


class WarningKind(models.TextChoices):
    WARNING = "warning", _("Warning")
    RESTORED = "restored", _("The service is restored")
    # A final report that gives no time of restoration.
    CLOSED = "closed", _("The incident is closed")
    CANCELLED = "cancelled", _("The warning is withdrawn")


def new_code() -> str:
    """Returns a random code, so that the code does not reveal how many warnings others were sent."""
    return "W-" + "".join(secrets.choice("ABCDEFGHJKMNPQRSTVWXYZ23456789") for _place in range(8))


class SentWarning(models.Model):
    """What a centre passed on of an incident. It gives no access to a report, and never changes."""

    code = models.CharField(max_length=10, primary_key=True, default=new_code)
    # The incident as the centre knows it, and the report that the facts below were taken from.
    source = models.ForeignKey(IncidentAccess, models.PROTECT, related_name="warnings")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    centre = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    exercise = models.CharField(max_length=12, blank=True)
    author = models.CharField(max_length=300)
    sent_at = models.DateTimeField(default=timezone.now)
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)
    kind = models.CharField(max_length=10, choices=WarningKind.choices)
    is_sensitive = models.BooleanField()
    is_threat = models.BooleanField(default=False)
    text = models.TextField(blank=True)

    hazard = models.TextField()
    hazard_names = models.JSONField()
    area = models.TextField()
    occurred_at = models.DateTimeField()
    service_affected = models.TextField(blank=True)
    recovery_time = models.TextField(blank=True)
    severity = models.CharField(max_length=20)

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("dependencies:warning", args=[self.code])

    @property
    def hazard_label(self) -> str:
        return str(self.hazard_names.get(current_language()) or self.hazard)

    @property
    def leaves_as_link(self) -> bool:
        """Whether messages hold only the code and a link.

        This is also true if the incident was classified after the warning was sent, because the warning may
        still be escalating.
        """
        if self.is_sensitive:
            return True
        source = IncidentAccess.objects.filter(pk=self.source_id)
        return source.exclude(latest__classification="unclassified").exists()

    @property
    def needs_answer(self) -> bool:
        return self.kind == WarningKind.WARNING


class Answer(models.TextChoices):
    NOT_AFFECTED = "not_affected", _("Not affected")
    HOLDING_OUT = "holding_out", _("Holding out")
    REPORTING = "reporting", _("Will report an incident")
    # This answer is for a follow-up which says that the incident is over.
    READ = "read", _("Has read it")


class WarningCopy(models.Model):
    """One recipient's copy of a warning, with its answer. No recipient learns of another's copy."""

    warning = models.ForeignKey(SentWarning, models.PROTECT, related_name="copies", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # False once the centre has sent this organisation a later warning about the same incident.
    is_current = models.BooleanField(default=True)
    # The news for which the centre decided to send no follow-up. See dependencies.warning.follow_ups.
    declined_news = models.TextField(blank=True)

    answer = models.CharField(max_length=15, choices=Answer.choices, blank=True)
    holding_until = models.DateTimeField(null=True)
    answered_by = models.CharField(max_length=300, blank=True)
    answered_at = models.DateTimeField(null=True)
    draft = models.ForeignKey(Draft, models.SET_NULL, null=True, related_name="+")

    # How far the warning has escalated on the recipient's ladder. Nothing is due once the warning is
    # answered, replaced or a day old.
    steps_done = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["warning", "organisation"], name="warned_once")]

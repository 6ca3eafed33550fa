from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation
from incidents.models import IncidentAccess


class Means(models.TextChoices):
    EMAIL = "email", _("Email")
    TELEPHONE = "telephone", _("Telephone")
    SYSTEM = "system", _("Another information system")
    LETTER = "letter", _("Letter")
    OTHER = "other", _("In another way")


class Notice(models.Model):
    """An authority's record that it told a Member State or the Commission, or why it did not. It sends nothing."""

    known = models.ForeignKey(IncidentAccess, models.PROTECT, related_name="notices")
    # "commission", or a country code.
    to = models.CharField(max_length=10)
    # None if the recipient was not told. The note then says why.
    told_at = models.DateTimeField(null=True, db_index=True)
    how = models.CharField(max_length=10, choices=Means.choices, blank=True)
    note = models.TextField(blank=True)
    author = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    # See coordination.submissions.
    submission = models.CharField(max_length=32, blank=True)


class DueNotice(models.Model):
    """A notice that must still be given.

    These rows are derived from the reports and the notices, so that the inbox need not read every incident.
    """

    known = models.ForeignKey(IncidentAccess, models.CASCADE, related_name="due_notices", db_index=False)
    # A copy of the organisation of `known`, so that a centre finds its own rows by an index.
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+", db_index=False)
    to = models.CharField(max_length=10)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["known", "to"], name="notice_due_once")]
        indexes = [models.Index(fields=["organisation", "known"], name="due_notices_by_centre")]


class Hold(models.Model):
    """Keeps an incident past the retention period. Only the organisation that put the hold sees it."""

    known = models.OneToOneField(IncidentAccess, models.PROTECT, primary_key=True, related_name="hold")
    reason = models.TextField()
    author = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    # Lifting a hold counts as activity, so that a wrong click does not get the incident deleted that night.
    lifted_at = models.DateTimeField(null=True)

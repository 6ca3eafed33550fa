from django.db import models
from django.urls import reverse

from accounts.models import Organisation
from incidents.models.reports import Incident, Report, Status


class ReportAccess(models.Model):
    """The permission for one organisation to read one report."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="access", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "organisation"], name="report_access_once")]


class IncidentAccess(models.Model):
    """An incident as one organisation knows it. Every list and count starts from these rows."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="access", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    latest = models.ForeignKey(Report, models.PROTECT, related_name="+")
    # The latest report that describes the incident, which a cancel report does not.
    described_by = models.ForeignKey(Report, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status.choices)
    received_at = models.DateTimeField()
    # False once a later report has left this organisation out.
    still_shared = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "organisation"], name="incident_access_once")
        ]
        indexes = [
            models.Index(fields=["organisation", "status", "-received_at"], name="incidents_by_status")
        ]

    def get_absolute_url(self) -> str:
        return reverse("incidents:incident", args=[self.incident_id])

    @property
    def is_own(self) -> bool:
        return self.incident.operator_id == self.organisation_id

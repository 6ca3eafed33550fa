from django.db import models
from django.urls import reverse

from accounts.models import Organisation
from incidents.models.reports import Incident, Report, Status
from vocabularies.models import Hazard, Sector


class Mailbox(models.Model):
    """Counts the changes that an organisation can see. See `mailboxes.announce`."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, primary_key=True, related_name="+")
    position = models.PositiveBigIntegerField(default=0)
    # The position of the last change that should sound the alarm.
    last_arrival = models.PositiveBigIntegerField(default=0)


class ReportAccess(models.Model):
    """The permission for one organisation to read one report."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="access", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    position = models.PositiveBigIntegerField()
    received_at = models.DateTimeField()
    forwarded_by = models.ForeignKey(
        Organisation, models.PROTECT, null=True, related_name="+", db_index=False
    )
    # A message from the forwarder, which only this organisation sees.
    message = models.TextField(blank=True, default="")
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.CharField(max_length=300, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["report", "organisation"], name="report_access_once"),
            models.UniqueConstraint(fields=["organisation", "position"], name="report_access_in_order"),
        ]


class IncidentAccess(models.Model):
    """An incident as one organisation knows it. Every list, count, map and search starts from these rows."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="access", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    exercise = models.CharField(max_length=12, blank=True)
    latest = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    # The latest report that describes the incident, which a cancel report does not.
    described_by = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    status = models.CharField(max_length=10, choices=Status.choices)
    # False once a later report has left this organisation out.
    still_shared = models.BooleanField(default=True)
    acknowledged = models.BooleanField(default=False)
    # The place in the inbox, lowest first. See incidents.ranking.
    rank = models.PositiveSmallIntegerField()
    # The place on the wall, worst first.
    gravity = models.BigIntegerField(default=0)
    received_at = models.DateTimeField()
    first_received_at = models.DateTimeField()
    first_acknowledged_at = models.DateTimeField(null=True)
    # The fields that have changed since the last report that the organisation acknowledged.
    changed = models.JSONField(default=list)
    # The headlines of that report. See incidents.headlines.
    before = models.JSONField(default=dict)
    # When the initial report was sent, if this organisation has it.
    reported_at = models.DateTimeField(null=True)

    # The organisation's own assessment. Its priority and hazard replace the report's in the columns below.
    assessed_priority = models.CharField(max_length=20, blank=True, default="")
    assessed_hazard = models.ForeignKey(Hazard, models.PROTECT, null=True, related_name="+", db_index=False)
    duplicate_of = models.ForeignKey(Incident, models.PROTECT, null=True, related_name="+", db_index=False)

    # Copied from the reports above, so that filters and counts read one narrow table.
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="+", db_index=False)
    listed_hazard = models.ForeignKey(Hazard, models.PROTECT, null=True, related_name="+", db_index=False)
    unlisted_hazard = models.TextField(blank=True)
    severity = models.CharField(max_length=20)
    priority = models.CharField(max_length=20)
    country = models.CharField(max_length=2, blank=True)
    occurred_at = models.DateTimeField()
    latitude = models.FloatField()
    longitude = models.FloatField()
    linked_to = models.CharField(max_length=30, blank=True)
    incident_type = models.CharField(max_length=20, default="")
    urgency = models.CharField(max_length=20, default="")
    # Country codes separated by spaces, without the report's own country.
    other_countries = models.TextField(blank=True, default="")
    users_affected = models.BigIntegerField(null=True)
    # See incidents.toll.
    dead = models.BigIntegerField(null=True)
    hurt = models.BigIntegerField(null=True)
    in_need_of_rescue = models.BigIntegerField(null=True)
    missing = models.BigIntegerField(null=True)
    evacuated = models.BigIntegerField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "organisation"], name="incident_access_once")
        ]
        indexes = [
            models.Index(
                fields=["organisation", "exercise", "rank", "-received_at", "-id"], name="incidents_by_rank"
            ),
            models.Index(fields=["organisation", "exercise", "gravity", "id"], name="incidents_by_gravity"),
            models.Index(fields=["organisation", "exercise", "occurred_at"], name="incidents_by_occurrence"),
            models.Index(fields=["organisation", "exercise", "linked_to"], name="incidents_by_link"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("incidents:incident", args=[self.incident_id])

    @property
    def is_own(self) -> bool:
        return self.operator_id == self.organisation_id

    @property
    def is_ongoing(self) -> bool:
        """Whether the incident is open and its reports are still sent to this organisation."""
        return self.status == Status.OPEN and self.still_shared

    @property
    def is_threat(self) -> bool:
        return self.incident_type != "true_incident"

    @property
    def hazard_label(self) -> str:
        return str(self.assessed_hazard) if self.assessed_hazard_id else self.described_by.hazard_label


class SearchWords(models.Model):
    """The folded words of every report that one organisation has of an incident."""

    known = models.OneToOneField(IncidentAccess, models.CASCADE, primary_key=True, related_name="search")
    words = models.TextField()

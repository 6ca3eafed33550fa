"""The columns of a report, section by section. Which of them a report needs is in `incidents.table`."""

from django.db import models

from vocabularies.models import Hazard, Sector


class IdentitySection(models.Model):
    type = models.CharField(max_length=10)
    id = models.CharField(max_length=30)
    classification = models.CharField(max_length=20)
    recipients = models.JSONField()
    linked_incident = models.CharField(max_length=10, null=True)
    linked_incident_id = models.CharField(max_length=30, null=True)
    created_at = models.DateTimeField()
    business_name = models.CharField(max_length=300)
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="+")
    reporter = models.CharField(max_length=300)
    authorised_person = models.CharField(max_length=300, null=True)
    phone = models.CharField(max_length=20)
    email = models.CharField(max_length=300)
    country = models.CharField(max_length=2, null=True)
    # The names as they were when the report was sent. Later edits to the lists must not change them.
    recipient_names = models.JSONField()
    sector_name = models.TextField()
    # These two map each language to the name in that language.
    sector_names = models.JSONField(default=dict)
    hazard_names = models.JSONField(default=dict)

    class Meta:
        abstract = True


class DescriptionSection(models.Model):
    occurred_at = models.DateTimeField(null=True)
    time_zone = models.CharField(max_length=64)
    certainty = models.CharField(max_length=20, null=True)
    area = models.CharField(max_length=300, null=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    elevation = models.FloatField(null=True)
    radius = models.FloatField(null=True)
    polygon = models.JSONField(null=True)
    description = models.TextField()
    accessibility = models.TextField(null=True)

    class Meta:
        abstract = True


class ImpactSection(models.Model):
    incident_type = models.CharField(max_length=20, null=True)
    hazard = models.CharField(max_length=300, null=True)
    hazard_code = models.CharField(max_length=7, null=True)
    listed_hazard = models.ForeignKey(Hazard, models.PROTECT, null=True, related_name="+")
    severity = models.CharField(max_length=20, null=True)
    urgency = models.CharField(max_length=20, null=True)
    priority = models.CharField(max_length=20, null=True)
    impacts = models.TextField(null=True)
    impact_scale = models.CharField(max_length=20, null=True)
    service_affected = models.CharField(max_length=300, null=True)
    human_losses = models.JSONField(null=True)
    animals = models.JSONField(null=True)
    external_impacts = models.TextField(null=True)
    recovery_time = models.CharField(max_length=300, null=True)
    vulnerabilities = models.TextField(null=True)

    class Meta:
        abstract = True


class ActionsSection(models.Model):
    actions_in_place = models.CharField(max_length=20, null=True)
    alternative = models.CharField(max_length=20, null=True)
    alternative_provider = models.CharField(max_length=300, null=True)
    actions = models.TextField(null=True)

    class Meta:
        abstract = True


class ResourcesSection(models.Model):
    resources = models.TextField(null=True)

    class Meta:
        abstract = True


class Article15Section(models.Model):
    aware_at = models.DateTimeField(null=True)
    users_affected = models.PositiveIntegerField(null=True)
    users_affected_percent = models.FloatField(null=True)
    restored_at = models.DateTimeField(null=True)
    isolated_area = models.BooleanField(null=True)
    affected_countries = models.JSONField(null=True)
    detailed = models.BooleanField(null=True)

    class Meta:
        abstract = True

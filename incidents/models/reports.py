from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypedDict
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.models import Organisation, Person
from incidents.models import sections
from incidents.table import ReportType
from typed_values.polygons import Summary, summarise
from vocabularies.languages import current_language
from vocabularies.scales import CLASSIFICATION


class Status(models.TextChoices):
    OPEN = "open", _("Open")
    CLOSED = "closed", _("Closed")
    CANCELLED = "cancelled", _("Cancelled")


class AttachedFile(TypedDict):
    """An attachment as a report lists it."""

    id: str
    name: str
    size: int
    media_type: str
    sha256: str
    caption: str
    is_picture: bool


class Incident(models.Model):
    """Holds only an incident's identity. What is known about it differs by organisation: see IncidentAccess."""

    id = models.CharField(max_length=28, primary_key=True)
    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="incidents", db_index=False)
    day = models.DateField()
    sequence = models.PositiveIntegerField()
    # Empty for a real incident. Triggers refuse changes, so an exercise never becomes real, nor the reverse.
    exercise = models.CharField(max_length=12, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="exercise_shows_in_id",
                condition=Q(exercise="") & ~Q(id__startswith="EX-")
                | ~Q(exercise="") & Q(id__startswith="EX-"),
            )
        ]

        indexes = [models.Index(fields=["operator", "day"], name="incidents_by_day")]

    def __str__(self) -> str:
        return self.id

    def get_absolute_url(self) -> str:
        return reverse("incidents:incident", args=[self.id])


class Report(
    sections.IdentitySection,
    sections.DescriptionSection,
    sections.ImpactSection,
    sections.ActionsSection,
    sections.ResourcesSection,
    sections.Article15Section,
):
    """A sent report. Database triggers refuse to change or delete it."""

    # Set while filing and not stored: for each field, what was left out of its value or changed.
    remarks: Mapping[str, list[str]] = MappingProxyType({})
    # Set while filing and not stored: the report only adds files that arrived too late for an earlier report.
    only_adds_files = False

    # The primary key is not `id`, because all updates of an incident have the same report ID.
    serial = models.BigAutoField(primary_key=True)
    incident = models.ForeignKey(Incident, models.PROTECT, related_name="reports", db_index=False)
    number = models.PositiveIntegerField()
    filed_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    # Copied from the incident, so that it is available wherever the report is shown.
    exercise = models.CharField(max_length=12, blank=True)
    # Who at a competent authority filed it on the operator's behalf. Empty if the operator did.
    entered_by = models.TextField(blank=True)
    # The operator's language when the report was sent. None in reports of the first release.
    language = models.CharField(max_length=10, null=True)  # noqa: DJ001
    # The polygon with few enough points for a map of many incidents.
    outline = models.JSONField(null=True)
    # A list of AttachedFile, or None. Read it through `files`.
    attachments = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "number"], name="report_number"),
            models.CheckConstraint(
                name="initial_report_comes_first",
                condition=Q(type="initial", number=1)
                | Q(type__in=["update", "final", "cancel"], number__gt=1),
            ),
        ]

        indexes = [models.Index(fields=["exercise"], condition=~Q(exercise=""), name="exercise_reports")]

    def __str__(self) -> str:
        return f"{self.id} ({self.number})"

    def get_absolute_url(self) -> str:
        return reverse("incidents:report", args=[self.incident_id, self.number])

    def value(self, name: str) -> Any:
        return getattr(self, "sector_id" if name == "sector" else name)

    @property
    def files(self) -> list[AttachedFile]:
        return self.attachments or []

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def position(self) -> tuple[float, float]:
        if self.latitude is None or self.longitude is None:
            raise ValueError("A cancel report has no position.")
        return self.latitude, self.longitude

    @cached_property
    def polygon_summary(self) -> Summary | None:
        """Uses the stored summary if the query left the polygon out, because a polygon can take 5 MB of memory."""
        if "polygon" in self.get_deferred_fields():
            if self.outline is None:
                return None
            if hasattr(self, "stored_summary"):
                stored: Summary = self.stored_summary.facts
                return stored
        return summarise(self.polygon) if self.polygon else None

    @property
    def type_label(self) -> StrOrPromise:
        return ReportType(self.type).label

    @property
    def sector_label(self) -> str:
        return self.sector_names.get(current_language()) or self.sector_name

    @property
    def hazard_label(self) -> str:
        """A listed hazard in the reader's language; any other as it was written."""
        return self.hazard_names.get(current_language()) or self.hazard or ""

    @property
    def is_classified(self) -> bool:
        return self.classification != "unclassified"

    @property
    def classification_label(self) -> StrOrPromise:
        return CLASSIFICATION[self.classification].label

    @property
    def status(self) -> Status:
        """The incident's status once this report is sent."""
        return {"final": Status.CLOSED, "cancel": Status.CANCELLED}.get(self.type, Status.OPEN)

    @property
    def file_name(self) -> str:
        return f"{self.id}_{self.number}"


class PolygonSummary(models.Model):
    """Summaries have their own table, because a new column could not be filled for reports that were already sent."""

    report = models.OneToOneField(Report, models.PROTECT, primary_key=True, related_name="stored_summary")
    # See typed_values.polygons.Summary.
    facts = models.JSONField()


class StoredPdf(models.Model):
    """A report never changes, so its PDF is made once for each language."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    language = models.CharField(max_length=10)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "language"], name="one_pdf_per_language")]


class UsedKey(models.Model):
    """An Idempotency-Key, and the report that it filed."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="+", db_index=False)
    # Someone who has moved must not get their former organisation's report back.
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    digest = models.CharField(max_length=64)
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["person", "organisation", "key"], name="key_used_once")
        ]

import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django_stubs_ext import StrOrPromise

from accounts.models import Organisation, Person
from incidents.exercise_rules import PRACTICE
from incidents.models.reports import Incident, Report
from incidents.table import ReportType
from vocabularies.lookups import reader_term


class Draft(models.Model):
    """A report being written. It holds only what was typed; the rest is prefilled afresh each time."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="drafts")
    # The same organisation, unless its competent authority is filing for it.
    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    incident = models.ForeignKey(Incident, models.PROTECT, null=True, related_name="+")
    exercise = models.CharField(max_length=12, blank=True)
    type = models.CharField(max_length=10)
    # The number of the incident's latest report when the form was first opened.
    based_on = models.PositiveIntegerField(null=True)
    # See incidents.form.edits.Edit.
    edits = models.JSONField(default=dict)
    # A copy of the prepared report that the draft started from. See incidents.prepared.texts.Snapshot.
    prepared = models.JSONField(null=True)
    updated_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)
    # A discarded draft is kept for a while, because a colleague may still be typing in it.
    discarded = models.BooleanField(default=False)
    # Set in the transaction that files it, so that sending twice files once.
    report = models.OneToOneField(Report, models.PROTECT, null=True, related_name="+")
    previewed_id = models.CharField(max_length=30, blank=True)
    # The token of the browser's confirmation that sent the draft. See incidents.form.confirming.
    confirmation = models.UUIDField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("incidents:draft", args=[self.pk])

    @property
    def list_url(self) -> str:
        """The page that lists this draft."""
        if self.exercise == PRACTICE:
            return reverse("exercises:overview")
        if self.exercise:
            return reverse("exercises:exercise", args=[self.exercise])
        return reverse("incidents:list")

    @property
    def is_on_behalf(self) -> bool:
        return self.operator_id != self.organisation_id

    @property
    def type_label(self) -> StrOrPromise:
        return ReportType(self.type).label

    @property
    def summary(self) -> str:
        texts = dict(self.prepared["inputs"]) if self.prepared else {}
        texts |= {name: edit["text"] for name, edit in self.edits.items()}
        typed = [reader_term(texts.get("hazard", "")), texts.get("area", ""), texts.get("description", "")]
        return " · ".join(text[:100] for text in typed if text.strip())

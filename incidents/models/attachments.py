import uuid

from django.db import models
from django.utils import timezone

from accounts.models import Organisation, Person
from incidents.models.reports import Report


class Attachment(models.Model):
    """An uploaded file. Once a report has been sent with it, triggers refuse to change or delete it."""

    # The browser chooses the ID before the upload starts, so that a repeated upload stores the file once.
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    uploaded_by = models.ForeignKey(Person, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=100)
    # This caption is used when a report gives the file no caption of its own.
    caption = models.CharField(max_length=300, blank=True)
    size = models.PositiveIntegerField()
    received = models.PositiveIntegerField(default=0)
    # These two are empty until the whole file has arrived and has been accepted.
    media_type = models.CharField(max_length=100, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    is_picture = models.BooleanField(default=False)
    # Why the file was refused, or what its uploader should know of an accepted one.
    refusal = models.TextField(blank=True)
    remark = models.TextField(blank=True)

    @property
    def is_ready(self) -> bool:
        return bool(self.sha256)

    @property
    def is_arriving(self) -> bool:
        return not self.is_ready and not self.refusal


class Copy(models.TextChoices):
    FILE = "file"
    # Smaller copies of a picture.
    PREVIEW = "preview"
    PRINT = "print"


class AttachmentPart(models.Model):
    """A file is stored in small parts, so that it is never in memory as a whole."""

    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="parts", db_index=False)
    copy = models.CharField(max_length=10)
    start = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["attachment", "copy", "start"], name="part_stored_once")
        ]


class SentAttachment(models.Model):
    """Links a file to a report. Whoever may read the report may read the file."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="sent")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "attachment"], name="attached_once")]

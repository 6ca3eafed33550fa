import base64
import secrets
import uuid
from urllib.parse import urlsplit

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from accounts.models.saving import SavesChangesOnly
from incidents.models import Report


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


class OffReason(models.TextChoices):
    GONE = "gone", _("It answered 410, which asks for no more messages.")
    MAKER_LOST_RIGHT = "maker_lost_right", _("The person who added it may no longer keep your webhooks.")


class Webhook(SavesChangesOnly):
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, related_name="webhooks", verbose_name=_("organisation")
    )
    url = models.CharField(_("address"), max_length=300)
    secret = models.CharField(_("signing secret"), max_length=100, default=new_secret)
    added_by = models.ForeignKey(Person, models.PROTECT, null=True, editable=False, related_name="+")
    takes_exercises = models.BooleanField(_("also gets exercise reports"), default=False)
    # A removed webhook stays in the table, because its deliveries refer to it.
    is_active = models.BooleanField(_("active"), default=True)
    # Set when the system switched it off. Its organisation sees the reason until it removes the webhook.
    off_reason = models.CharField(max_length=20, choices=OffReason.choices, blank=True, editable=False)

    class Meta:
        verbose_name, verbose_name_plural = _("webhook"), _("webhooks")

    def __str__(self) -> str:
        # Only the host is shown, because the rest of the address often contains a secret.
        return urlsplit(self.url).netloc


class Channel(models.TextChoices):
    EMAIL = "email", _("Email")
    WEBHOOK = "webhook", _("Webhook")
    SMS = "sms", _("SMS")


class Purpose(models.TextChoices):
    REPORT = "report", _("Report")
    NOTICE = "notice", _("Notice")
    ALERT = "alert", _("Alert")
    DOCUMENT = "document", _("Document")
    TEST = "test", _("Test")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    SENT = "sent", _("Sent")
    ABANDONED = "abandoned", _("Given up")
    WITHDRAWN = "withdrawn", _("No longer needed")


class Delivery(models.Model):
    """One message to one destination. Written in the transaction that causes it, and sent by the worker."""

    message_id = models.UUIDField(default=uuid.uuid4)
    purpose = models.CharField(_("purpose"), max_length=10, choices=Purpose.choices)
    channel = models.CharField(_("channel"), max_length=10, choices=Channel.choices)
    organisation = models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name=_("organisation"),
        db_index=False,
    )
    webhook = models.ForeignKey(Webhook, models.PROTECT, null=True, related_name="deliveries")
    # For a notice, this is the report whose email thread the notice joins.
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="deliveries")
    # See exchange.delivery.documents.
    document = models.CharField(max_length=50, blank=True, default="")
    subject = models.TextField(blank=True)
    body = models.TextField(blank=True)
    # A telephone number, or an email address in place of the organisation's duty address.
    address = models.CharField(max_length=300, blank=True)

    # Among the messages to one destination, the lowest rank is sent first. See exchange.delivery.order.
    rank = models.PositiveSmallIntegerField(default=0, db_default=0)

    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.WAITING)
    created_at = models.DateTimeField(_("queued"), default=timezone.now)
    # A worker claims the row by moving this ahead, so that the row is due again if the worker dies.
    next_attempt_at = models.DateTimeField(_("next attempt"), default=timezone.now)
    give_up_at = models.DateTimeField(null=True)
    # The webhook answered with Retry-After, so nothing is sent to it before this row's next attempt.
    asked_to_wait = models.BooleanField(default=False)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    last_error = models.CharField(_("last error"), max_length=300, blank=True)
    sent_at = models.DateTimeField(_("sent"), null=True)

    class Meta:
        verbose_name, verbose_name_plural = _("delivery"), _("deliveries")
        indexes = [
            models.Index(fields=["state", "next_attempt_at"], name="deliveries_due"),
            models.Index(fields=["document"], name="deliveries_by_document"),
            models.Index(fields=["channel", "created_at"], name="deliveries_by_channel"),
        ]

    def __str__(self) -> str:
        return f"{self.get_channel_display()}, {self.organisation_id or self.address}"

    @property
    def has_failed(self) -> bool:
        return self.state in (State.WAITING, State.ABANDONED) and bool(self.last_error)

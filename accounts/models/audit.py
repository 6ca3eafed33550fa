from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Action(models.TextChoices):
    SIGNED_IN = "signed_in", _("Signed in")
    SIGN_IN_FAILED = "sign_in_failed", _("Failed to sign in")
    SIGNED_OUT = "signed_out", _("Signed out")
    CREDENTIALS = "credentials", _("Changed a password, second factor or token")
    FILED = "filed", _("Filed")
    READ = "read", _("Read")
    LISTED = "listed", _("Listed incidents")
    DOWNLOADED = "downloaded", _("Downloaded")
    EXPORTED = "exported", _("Exported")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    FORWARDED = "forwarded", _("Forwarded")
    WAIVED = "waived", _("Waived a deadline")
    LIST_CHANGED = "list_changed", _("Changed a list")
    ORGANISATION_CHANGED = "organisation_changed", _("Changed an organisation")
    PERSON_CHANGED = "person_changed", _("Changed a person")
    WEBHOOK_CHANGED = "webhook_changed", _("Changed a webhook")


class AuditEntry(models.Model):
    """Who did what to which thing, and never what a report says. Database triggers keep it as written."""

    at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)
    action = models.CharField(_("action"), max_length=30, choices=Action.choices)
    # Texts, not links, so that an entry says the same after people are renamed or moved.
    actor = models.CharField(_("who"), max_length=300, blank=True)
    actor_organisation = models.CharField(_("of organisation"), max_length=12, blank=True)
    subject = models.TextField(_("subject"), blank=True)
    details = models.TextField(_("details"), blank=True)
    # {field: [before, after]}
    changes = models.JSONField(default=dict)

    class Meta:
        verbose_name, verbose_name_plural = _("audit entry"), _("audit log")

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.subject}"

    @property
    def changes_in_words(self) -> str:
        changes = "; ".join(
            f"{name}: {before or '–'} → {after or '–'}" for name, (before, after) in self.changes.items()
        )
        return ". ".join(filter(None, [changes, self.details if changes else ""]))


class AccessChange(models.Model):
    """A change in who can get at an organisation's reports, which that organisation is shown."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="access_changes")
    entry = models.ForeignKey(AuditEntry, models.PROTECT, related_name="+")

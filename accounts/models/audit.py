from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models.organisations import Organisation
from accounts.models.people import Person
from vocabularies.languages import labelled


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
    ISSUED = "issued", _("Sent a situation report")
    WARNED = "warned", _("Sent a warning")
    READ_DEPENDENCIES = "read_dependencies", _("Read dependencies")
    DEPENDENCIES_CHANGED = "dependencies_changed", _("Changed dependencies")
    WAIVED = "waived", _("Waived a deadline")
    RULED = "ruled", _("Decided on deadlines")
    NOTICE_RECORDED = "notice_recorded", _("Recorded a notice")
    HOLD_CHANGED = "hold_changed", _("Put or lifted a hold")
    PURGED = "purged", _("Deleted after the retention period")
    LIST_CHANGED = "list_changed", _("Changed a list")
    ORGANISATION_CHANGED = "organisation_changed", _("Changed an organisation")
    PERSON_CHANGED = "person_changed", _("Changed a person")
    WEBHOOK_CHANGED = "webhook_changed", _("Changed a webhook")


class AuditEntry(models.Model):
    """Records who did what to which thing, but never a report's content. Database triggers refuse changes."""

    at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)
    action = models.CharField(_("action"), max_length=30, choices=Action.choices)
    # These are texts and not foreign keys, so that an entry stays the same when people are renamed or moved.
    actor = models.CharField(_("who"), max_length=300, blank=True)
    actor_organisation = models.CharField(_("of organisation"), max_length=12, blank=True)
    subject = models.TextField(_("subject"), blank=True)
    details = models.TextField(_("details"), blank=True)
    # {field: [before, after]}
    changes = models.JSONField(default=dict)

    class Meta:
        verbose_name, verbose_name_plural = _("audit entry"), _("audit log")

    def __str__(self) -> str:
        return labelled(self.get_action_display(), self.subject)

    @property
    def listed_changes(self) -> str:
        """The changes as they are stored. Each field has the name of its spreadsheet column."""
        changes = "; ".join(
            f"{name}: {before or '–'} → {after or '–'}" for name, (before, after) in self.changes.items()
        )
        if changes and self.details:
            return f"{changes}. {self.details}"
        return changes

    @property
    def changes_in_words(self) -> str:
        """The changes in the reader's language, where the field names and values have a translation."""
        model = Person if self.action == Action.PERSON_CHANGED else Organisation
        changes = "; ".join(_in_words(model, name, *texts) for name, texts in self.changes.items())
        return ". ".join(filter(None, [changes, gettext(self.details) if self.details else ""]))


def _in_words(model: type[models.Model], name: str, before: str, after: str) -> str:
    fields = (*model._meta.fields, *model._meta.many_to_many)
    field = next((field for field in fields if field.name == name), None)
    words = {"": "–", "yes": _("Yes"), "no": _("No")}
    label = name
    if field:
        words.update(field.flatchoices)
        label = str(field.verbose_name)
    change = str(words.get(after, after))
    if before:
        change = f"{words.get(before, before)} → {change}"
    return labelled(capfirst(label), change)


class AccessChange(models.Model):
    """A change in who can read an organisation's reports. It is shown to that organisation."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="access_changes")
    entry = models.ForeignKey(AuditEntry, models.PROTECT, related_name="+")

from django.db import transaction

from accounts import audit
from accounts.models import Action, Person
from exchange.models import Webhook


@transaction.atomic
def save_webhook(webhook: Webhook, *, actor: Person | None, details: str = "") -> None:
    """A webhook is a way to an organisation's reports, so it is told of each change."""
    was_active = Webhook.objects.filter(pk=webhook.pk, is_active=True).exists()
    if webhook.is_active and not was_active:
        webhook.added_by = actor
    webhook.save()
    if webhook.is_active != was_active:
        hosts = ["", str(webhook)] if webhook.is_active else [str(webhook), ""]
        entry = audit.record(
            Action.WEBHOOK_CHANGED,
            actor,
            f"{webhook.organisation_id} {webhook}",
            changes={"webhook": hosts},
            details=details,
        )
        audit.tell_of_access_change([webhook.organisation_id], entry)


def suspend_webhooks_of(person: Person, **kwargs: object) -> None:
    """A webhook may lead to its maker's own machine, so it must not outlast their access."""
    theirs = Webhook.objects.filter(added_by=person, is_active=True)
    for webhook in theirs.exclude(organisation=person.organisation) if person.is_active else theirs:
        webhook.is_active = False
        save_webhook(webhook, actor=None, details=f"switched off, because {person.email} has left")

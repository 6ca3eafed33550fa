from django.db import transaction

from accounts import audit
from accounts.models import Action, Person
from exchange.models import OffReason, Webhook


@transaction.atomic
def save_webhook(webhook: Webhook, *, actor: Person | None, details: str = "") -> None:
    """Saves the webhook. It gives access to reports, so the organisation is notified when it goes on or off."""
    was_active = Webhook.objects.select_for_update(no_key=True).filter(pk=webhook.pk, is_active=True).exists()
    if webhook.is_active and not was_active:
        webhook.added_by = actor
        webhook.off_reason = ""
    webhook.save()
    webhook.refresh_from_db()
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


def switch_off(webhook: Webhook, reason: OffReason, *, details: str) -> None:
    webhook.is_active = False
    webhook.off_reason = reason
    save_webhook(webhook, actor=None, details=details)


def suspend_webhooks_of(person: Person, **kwargs: object) -> None:
    """Switches off the webhooks that the person may no longer keep.

    A webhook may lead to the person's own machine, so it must end when their access ends.
    """
    for webhook in Webhook.objects.filter(added_by=person, is_active=True):
        if not person.is_active or person.organisation_id != webhook.organisation_id:
            switch_off(
                webhook, OffReason.MAKER_LOST_RIGHT, details=f"switched off, because {person.email} has left"
            )
        else:
            check_makers_right(webhook)


def check_webhooks_of(person: Person, **kwargs: object) -> None:
    for webhook in Webhook.objects.filter(added_by=person, is_active=True):
        check_makers_right(webhook)


def check_makers_right(webhook: Webhook) -> None:
    """Switches the webhook off if the person who added it could not add it today."""
    maker = webhook.added_by
    if maker is None or not webhook.is_active:
        return
    works_there = maker.organisation_id == webhook.organisation_id and (maker.is_officer or maker.is_reviewer)
    if not (maker.is_active and (maker.is_admin or works_there)):
        details = f"switched off, because {maker.email} no longer has the right to keep it"
        switch_off(webhook, OffReason.MAKER_LOST_RIGHT, details=details)

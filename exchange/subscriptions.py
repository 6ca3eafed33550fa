from django.db import transaction

from accounts import audit
from accounts.models import Action, Person
from exchange.models import Webhook


@transaction.atomic
def save_webhook(webhook: Webhook, *, actor: Person) -> None:
    """A webhook is a way to an organisation's reports, so it is told of each change."""
    was_active = Webhook.objects.filter(pk=webhook.pk, is_active=True).exists()
    webhook.save()
    if webhook.is_active != was_active:
        hosts = ["", str(webhook)] if webhook.is_active else [str(webhook), ""]
        entry = audit.record(
            Action.WEBHOOK_CHANGED, actor, f"{webhook.organisation_id} {webhook}", changes={"webhook": hosts}
        )
        audit.tell_of_access_change([webhook.organisation_id], entry)

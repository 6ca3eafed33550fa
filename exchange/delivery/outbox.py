"""Records who must be told. Nothing here touches the network."""

from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Organisation
from exchange.models import Channel, Delivery, Purpose, State, Webhook
from exchange.tasks import send_deliveries
from incidents.models import Report
from incidents.sharing import readers_of

# One that the system switched off is not removed yet: its failures are still shown.
TO_REMOVED_WEBHOOK = Q(webhook__is_active=False, webhook__off_reason="")


def queue_filed_report(report: Report, **kwargs: Any) -> None:
    # An operator hears of what was filed in its name.
    _queue_report(
        report, [*readers_of(report), *([report.incident.operator_id] if report.entered_by else [])]
    )


def queue_forwarded_report(report: Report, codes: Collection[str], **kwargs: Any) -> None:
    _queue_report(report, codes)


def queue_notice(
    organisation: Organisation | None,
    *,
    subject: str,
    body: str,
    report: Report | None = None,
    address: str = "",
    **kwargs: Any,
) -> None:
    """An email to the duty address, or to `address`."""
    if not (settings.CWA_EMAIL_IS_SET_UP and (address or (organisation and organisation.email))):
        return
    texts = {"subject": subject, "body": body, "address": address}
    _queue(
        [
            Delivery(
                purpose=Purpose.NOTICE,
                channel=Channel.EMAIL,
                organisation=organisation,
                report=report,
                **texts,
            )
        ]
    )


def queue_document(key: str, codes: Collection[str], *, is_exercise: bool) -> None:
    _queue_for(codes, is_exercise=is_exercise, purpose=Purpose.DOCUMENT, document=key)


def queue_to_address(channel: Channel, purpose: Purpose, **content: Any) -> Delivery:
    """One email or SMS. The caller has made sure that its channel is set up."""
    delivery = Delivery(channel=channel, purpose=purpose, **content)
    _queue([delivery])
    return delivery


def queue_test(webhook: Webhook) -> None:
    organisation = webhook.organisation
    _queue(
        [Delivery(purpose=Purpose.TEST, channel=Channel.WEBHOOK, organisation=organisation, webhook=webhook)]
    )


def failed(deliveries: QuerySet[Delivery]) -> QuerySet[Delivery]:
    return deliveries.filter(state__in=[State.WAITING, State.ABANDONED]).exclude(last_error="")


def needing_attention() -> QuerySet[Delivery]:
    return failed(Delivery.objects.exclude(purpose=Purpose.TEST).exclude(TO_REMOVED_WEBHOOK))


def retry(deliveries: QuerySet[Delivery]) -> int:
    """Tries failed deliveries again at once, with a fresh period before giving up."""
    count = failed(deliveries).update(
        state=State.WAITING, next_attempt_at=timezone.now(), give_up_at=None, attempts=0
    )
    send_deliveries.enqueue()
    return count


def _queue_report(report: Report, codes: Collection[str]) -> None:
    _queue_for(codes, is_exercise=bool(report.exercise), purpose=Purpose.REPORT, report=report)


def _queue_for(codes: Collection[str], *, is_exercise: bool, **content: Any) -> None:
    """By each channel that the organisations have."""
    hooks = Webhook.objects.filter(
        organisation__in=codes, is_active=True, takes_exercises__in=[True, is_exercise]
    ).values_list("organisation", "pk")
    destinations: list[tuple[Channel, str, int | None]] = [
        (Channel.WEBHOOK, code, key) for code, key in hooks
    ]
    if settings.CWA_EMAIL_IS_SET_UP:
        with_address = (
            Organisation.objects.filter(pk__in=codes).exclude(email="").values_list("pk", flat=True)
        )
        destinations += [(Channel.EMAIL, code, None) for code in with_address]
    _queue(
        [
            Delivery(channel=channel, organisation_id=code, webhook_id=key, **content)
            for channel, code, key in destinations
        ]
    )


def _queue(deliveries: list[Delivery]) -> None:
    if deliveries:
        Delivery.objects.bulk_create(deliveries)
        send_deliveries.enqueue()

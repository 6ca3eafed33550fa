"""Queues the messages that must be sent. Nothing here uses the network."""

from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Organisation
from compiled_queries import rows_where
from exchange.delivery.order import EXERCISE, RECEIPT, move_up_earlier_emails, rank_of_email
from exchange.models import Channel, Delivery, Purpose, State, Webhook
from incidents.models import Report
from incidents.sharing import readers_of

# A webhook that the system switched off does not count as removed, so its failures are still shown.
TO_REMOVED_WEBHOOK = Q(webhook__is_active=False, webhook__off_reason="")


def queue_filed_report(report: Report, **kwargs: Any) -> None:
    codes = list(readers_of(report))
    if report.entered_by:
        # An operator gets a copy of a report that was filed in its name.
        codes.append(report.incident.operator_id)
    _queue_report(report, codes)


def queue_forwarded_report(report: Report, codes: Collection[str], **kwargs: Any) -> None:
    _queue_report(report, codes)


def queue_notice(
    organisation: Organisation | None,
    *,
    subject: str,
    body: str,
    report: Report | None = None,
    address: str = "",
    rank: int = 0,
    **kwargs: Any,
) -> None:
    """Queues an email to `address`, or else to the organisation's duty address."""
    has_address = address or (organisation and organisation.email)
    if not settings.CWA_EMAIL_IS_SET_UP or not has_address:
        return
    if report and report.exercise:
        rank = max(rank, EXERCISE)
    if report and organisation and rank < RECEIPT:
        move_up_earlier_emails(report.incident_id, [organisation.code], rank)
    delivery = Delivery(
        purpose=Purpose.NOTICE,
        channel=Channel.EMAIL,
        organisation=organisation,
        report=report,
        subject=subject,
        body=body,
        address=address,
        rank=rank,
    )
    _queue([delivery])


def queue_document(key: str, codes: Collection[str], *, is_exercise: bool) -> None:
    rank = EXERCISE if is_exercise else 0
    _queue_for(codes, is_exercise=is_exercise, email_rank=rank, purpose=Purpose.DOCUMENT, document=key)


def queue_to_address(channel: Channel, purpose: Purpose, **content: Any) -> Delivery:
    """Queues one email or SMS. The caller must check that the channel is set up."""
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
    return failed(deliveries).update(
        state=State.WAITING, next_attempt_at=timezone.now(), give_up_at=None, attempts=0
    )


def _queue_report(report: Report, codes: Collection[str]) -> None:
    if report.number > 1 and settings.CWA_EMAIL_IS_SET_UP:
        move_up_earlier_emails(report.incident_id, codes, rank_of_email(report))
    _queue_for(
        codes,
        is_exercise=bool(report.exercise),
        email_rank=rank_of_email(report),
        purpose=Purpose.REPORT,
        report=report,
    )


def _queue_for(codes: Collection[str], *, is_exercise: bool, email_rank: int = 0, **content: Any) -> None:
    """Queues a delivery for each channel that the organisations have.

    A webhook gets its messages in the order in which they were queued.
    """
    deliveries = []
    for hook in rows_where(Webhook, organisation__in=list(codes), is_active=True):
        if hook.takes_exercises or not is_exercise:
            deliveries.append(
                Delivery(
                    channel=Channel.WEBHOOK, organisation_id=hook.organisation_id, webhook=hook, **content
                )
            )
    if settings.CWA_EMAIL_IS_SET_UP:
        for organisation in rows_where(Organisation, pk__in=list(codes)):
            if organisation.email:
                deliveries.append(
                    Delivery(channel=Channel.EMAIL, organisation=organisation, rank=email_rank, **content)
                )
    _queue(deliveries)


def _queue(deliveries: list[Delivery]) -> None:
    """Storing the rows is enough, because the worker looks for new ones several times a second."""
    Delivery.objects.bulk_create(deliveries)

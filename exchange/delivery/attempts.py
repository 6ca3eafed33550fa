"""Records the state of a delivery: it is claimed, and then sent, postponed or given up."""

from collections.abc import Collection
from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from compiled_queries import exists_where
from exchange.delivery.order import CAN_WAIT_FROM, LONGEST_HOLD
from exchange.models import Delivery, Purpose, State
from incidents.mailboxes import announce
from incidents.surge import is_surge
from typed_values.text import printable

LEASE = timedelta(seconds=20)
FIRST_WAIT = timedelta(seconds=5)
LONGEST_WAIT = timedelta(minutes=15)
LONGEST_WAIT_OF_ALERT = timedelta(minutes=1)
LONGEST_RETRY_AFTER = timedelta(hours=24)
KEEP_TRYING_FOR = timedelta(hours=48)


class Destination(NamedTuple):
    channel: str
    organisation_id: str | None
    webhook_id: int | None


class NotDelivered(Exception):
    """The message gives an administrator the reason. It contains nothing from the report."""

    def __init__(self, *args: object, is_final: bool = False, retry_after: timedelta | None = None) -> None:
        super().__init__(*args)
        self.is_final, self.retry_after = is_final, retry_after


def due_destinations() -> list[Destination]:
    # The worker asks this several times a second, and nearly always nothing is due.
    if not exists_where(Delivery, state=State.WAITING.value, next_attempt_at__lte=timezone.now()):
        return []
    return [Destination(*row) for row in _due().values_list(*Destination._fields).distinct()]


def claim_next(destination: Destination) -> Delivery | None:
    while True:
        queue = _due().filter(**destination._asdict()).order_by("rank", "pk")
        key = queue.values_list("pk", flat=True).first()
        if not key:
            return None
        # If two workers pick the same row, the second finds that it is no longer due.
        lease_end = timezone.now() + LEASE
        still_due = _due().filter(pk=key)
        # On SQLite only a transaction joins the queue of writers. Any other write can wait long in a surge.
        with transaction.atomic():
            claimed = still_due.update(
                next_attempt_at=lease_end, attempts=F("attempts") + 1, asked_to_wait=False
            )
        if claimed:
            return Delivery.objects.select_related("organisation", "webhook", "report__incident").get(pk=key)


@transaction.atomic
def renew_leases(keys: Collection[int]) -> None:
    Delivery.objects.filter(pk__in=keys, state=State.WAITING).update(next_attempt_at=timezone.now() + LEASE)


@transaction.atomic
def record_success(delivery: Delivery) -> None:
    now = timezone.now()
    # The mailbox is locked before any delivery, as in filing.
    _notify_open_pages(delivery)
    # The body is cleared, because it may hold a link to set a password.
    Delivery.objects.filter(pk=delivery.pk).update(state=State.SENT, sent_at=now, last_error="", body="")
    if delivery.last_error or delivery.purpose == Purpose.TEST:
        # The destination works again, so its other deliveries need not wait for their next attempt.
        destination = {name: getattr(delivery, name) for name in Destination._fields}
        waiting = Delivery.objects.filter(state=State.WAITING, next_attempt_at__gt=now + LEASE, **destination)
        _not_locked(waiting).update(next_attempt_at=now)


def withdraw(deliveries: QuerySet[Delivery]) -> None:
    """Withdraws the deliveries that have not been sent yet. Call it inside a transaction."""
    _not_locked(deliveries.filter(state=State.WAITING)).update(state=State.WITHDRAWN, body="")


@transaction.atomic
def record_failure(
    delivery: Delivery, reason: str, *, is_final: bool = False, retry_after: timedelta | None = None
) -> None:
    now = timezone.now()
    # The period starts at the first failure, so that time in which the worker was down does not count.
    give_up_at = delivery.give_up_at or now + KEEP_TRYING_FOR
    is_removed = delivery.webhook is not None and not delivery.webhook.is_active
    wait = min(FIRST_WAIT * 2 ** min(delivery.attempts - 1, 20), LONGEST_WAIT)
    if delivery.purpose == Purpose.ALERT:
        wait = min(wait, LONGEST_WAIT_OF_ALERT)
    if retry_after:
        wait = max(wait, min(retry_after, LONGEST_RETRY_AFTER))
    is_last = is_final or now >= give_up_at or delivery.purpose == Purpose.TEST or is_removed
    Delivery.objects.filter(pk=delivery.pk, state=State.WAITING).update(
        state=State.ABANDONED if is_last else State.WAITING,
        next_attempt_at=now + wait,
        asked_to_wait=bool(retry_after),
        give_up_at=give_up_at,
        last_error=" ".join(printable(reason).split())[:300],
    )
    if is_last or not delivery.last_error:
        _notify_open_pages(delivery)


def _not_locked(deliveries: QuerySet[Delivery]) -> QuerySet[Delivery]:
    """Skips locked rows, because waiting for one of many rows could deadlock."""
    keys = deliveries.select_for_update(skip_locked=True, of=["self"]).values_list("pk", flat=True)
    return Delivery.objects.filter(pk__in=[*keys])


def _due() -> QuerySet[Delivery]:
    now = timezone.now()
    waiting = Delivery.objects.filter(state=State.WAITING)
    paused = waiting.filter(asked_to_wait=True, next_attempt_at__gt=now).values("webhook")
    due = waiting.filter(~Q(webhook__in=paused) | Q(purpose=Purpose.TEST), next_attempt_at__lte=now)
    if is_surge():
        return due.filter(Q(rank__lt=CAN_WAIT_FROM) | Q(created_at__lt=now - LONGEST_HOLD))
    return due


def _notify_open_pages(delivery: Delivery) -> None:
    if delivery.purpose == Purpose.TEST and delivery.organisation_id:
        announce([delivery.organisation_id])
    elif delivery.report and delivery.purpose == Purpose.REPORT:
        announce([delivery.report.incident.operator_id])

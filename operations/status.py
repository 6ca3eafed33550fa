"""Shows whether the worker runs and deliveries are being sent. The status holds no content of any report."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Min
from django.utils import timezone

from exchange.delivery.outbox import needing_attention
from exchange.models import Delivery, State
from operations.models import SignOfLife

NOTE_EVERY = timedelta(seconds=10)
SILENT_AFTER = timedelta(seconds=60)


@dataclass(frozen=True)
class Status:
    worker_seen_at: datetime | None
    waiting: int
    oldest_waiting_at: datetime | None
    failed: int

    @property
    def worker_is_alive(self) -> bool:
        return is_recent(self.worker_seen_at)


def current_status() -> Status:
    waiting = Delivery.objects.filter(state=State.WAITING).aggregate(
        count=Count("pk"), oldest=Min("created_at")
    )
    return Status(worker_seen_at(), waiting["count"], waiting["oldest"], needing_attention().count())


def worker_seen_at() -> datetime | None:
    return SignOfLife.objects.values_list("at", flat=True).first()


def is_recent(moment: datetime | None, within: timedelta = SILENT_AFTER) -> bool:
    return moment is not None and timezone.now() - moment < within


def note_sign_of_life(**kwargs: object) -> None:
    if not is_recent(worker_seen_at(), NOTE_EVERY):
        SignOfLife.objects.update_or_create(pk=1, defaults={"at": timezone.now()})

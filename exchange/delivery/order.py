"""The order in which waiting emails are sent. Each report's email needs a PDF, so a surge creates a queue."""

from collections.abc import Collection
from datetime import timedelta

from django.db import transaction

from exchange.models import Channel, Delivery, State
from incidents.models import Report
from incidents.ranking import PRIORITIES, SEVERITIES

# Emails below this rank, such as alerts and extreme reports, never wait for a surge to end.
CAN_WAIT_FROM = 10
EXERCISE, RECEIPT = 99, 100
# Other emails wait during a surge, so that the processor is free for filing. They wait at most this long.
LONGEST_HOLD = timedelta(minutes=1)


def rank_of_email(report: Report) -> int:
    """Extreme reports go first, and then extremely critical ones. The others go by severity, then by priority.

    A cancel report has neither. It goes before all others, because it stops needless work.
    """
    if report.exercise:
        return EXERCISE
    if report.severity is None or report.priority is None:
        return 0
    severity, priority = SEVERITIES.index(report.severity), PRIORITIES.index(report.priority)
    if report.severity == "extreme":
        return priority
    if report.priority == "extremely_critical":
        return CAN_WAIT_FROM + severity
    return CAN_WAIT_FROM + severity * 10 + priority


def move_up_earlier_emails(incident_id: str, codes: Collection[str], rank: int) -> None:
    """An email about an incident must not overtake the earlier ones about it to the same organisations."""
    earlier = Delivery.objects.filter(
        report__incident=incident_id, organisation__in=codes, channel=Channel.EMAIL
    )
    # A row that a worker has locked is already being sent. Waiting for it could deadlock.
    waiting = earlier.filter(state=State.WAITING, rank__gt=rank).select_for_update(
        skip_locked=True, of=["self"]
    )
    with transaction.atomic():
        Delivery.objects.filter(pk__in=list(waiting.values_list("pk", flat=True))).update(rank=rank)

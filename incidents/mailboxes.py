"""The locks that put writes in order, and the counters that tell open pages of a change."""

from collections.abc import Collection, Iterable

from django.db import connection
from django.db.models import QuerySet

from accounts.models import Organisation
from compiled_queries import compiled, rows_where
from incidents.models import Mailbox
from incidents.restorations import position_of_new_mailbox

_UPDATE_POSITION = (
    "UPDATE incidents_mailbox SET position = %s, last_arrival = CASE WHEN %s > 0 THEN %s ELSE last_arrival END "
    "WHERE organisation_id = %s"
)


def lock_operator(code: str) -> None:
    """Every write about an operator's incidents takes this lock first, so writes queue and cannot deadlock."""
    if not _locked_organisation(code):
        raise Organisation.DoesNotExist(code)


def announce(codes: Iterable[str], *, ringing: Collection[str] = ()) -> dict[str, int]:
    """Adds one to each organisation's mailbox position, and returns the new positions.

    Call it only once in a transaction, unless `lock_mailboxes` has locked all the mailboxes first.
    The rows stay locked until the commit, so positions become visible in order and without gaps.
    The organisations in `ringing` also get the alarm for a new report.
    """
    codes = set(codes)
    positions = {code: position + 1 for code, position in lock_mailboxes(codes).items()}
    # This uses plain SQL for speed, because every other filing to the same centre waits while it runs.
    with connection.cursor() as cursor:
        for code, position in positions.items():
            arrival = position if code in ringing else 0
            cursor.execute(_UPDATE_POSITION, [position, arrival, arrival, code])
    return positions


def lock_mailboxes(codes: Iterable[str]) -> dict[str, int]:
    """Locks the mailboxes in order, and returns their positions.

    A transaction that calls `announce` several times must first lock all its mailboxes, so that it cannot deadlock.
    """
    codes = sorted(set(codes))
    if len(rows_where(Mailbox, pk__in=codes)) < len(codes):
        start = position_of_new_mailbox()
        Mailbox.objects.bulk_create(
            [Mailbox(pk=code, position=start) for code in codes], ignore_conflicts=True
        )
    return dict(_locked_positions(codes))


@compiled
def _locked_organisation(code: str) -> QuerySet[Organisation, tuple[str]]:
    return Organisation.objects.select_for_update(no_key=True).filter(pk=code).order_by().values_list("pk")


@compiled
def _locked_positions(codes: list[str]) -> QuerySet[Mailbox, tuple[str, int]]:
    return (
        Mailbox.objects.filter(pk__in=codes).order_by("pk").select_for_update().values_list("pk", "position")
    )

"""A restore loses what was filed after the backup.

Recipients still hold IDs and links from that period, so none of them may be given out again.
"""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from compiled_queries import rows_where
from incidents.models import Incident, Mailbox, Report, Restoration

NUMBERS_SKIPPED = 50


@transaction.atomic
def note_restoration(backup_made_at: datetime) -> Restoration:
    now = timezone.now()
    # Positions grow much more slowly than the clock's milliseconds, so this is above every lost position.
    highest = Mailbox.objects.aggregate(highest=Max("position"))["highest"] or 0
    first_position = max(int(now.timestamp() * 1000), highest + 1)
    Mailbox.objects.update(position=first_position)
    return Restoration.objects.create(
        backup_made_at=backup_made_at,
        restored_at=now,
        last_report=Report.objects.aggregate(last=Max("pk"))["last"] or 0,
        first_position=first_position,
    )


def position_of_new_mailbox() -> int:
    return Restoration.objects.aggregate(highest=Max("first_position"))["highest"] or 0


def numbers_to_skip(day: date, zone: ZoneInfo, last_incident: Incident | None) -> int:
    """Returns how many incident numbers to skip. Each restore since the date's last incident may have lost some."""
    restorations = [
        each for each in rows_where(Restoration) if day <= each.restored_at.astimezone(zone).date()
    ]
    if restorations and last_incident:
        serial = last_incident.reports.values_list("pk", flat=True).get(number=1)
        restorations = [each for each in restorations if serial <= each.last_report]
    return NUMBERS_SKIPPED * len(restorations)


class RestorationMarks:
    """A suffix for message identifiers, because a report may have the number of one that was lost."""

    def __init__(self) -> None:
        self._newest_first = list(Restoration.objects.order_by("-pk"))

    def for_report(self, report: Report) -> str:
        for restoration in self._newest_first:
            if report.pk > restoration.last_report:
                return f"-r{restoration.first_position}"
        return ""

    def for_position(self, position: int) -> str:
        for restoration in self._newest_first:
            if position > restoration.first_position:
                return f"-r{restoration.first_position}"
        return ""

"""When a period of hours or months ends."""

import calendar
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from coordination.models import StepTerms, Unit


def end_of_period(start: datetime, terms: StepTerms, zone: ZoneInfo) -> datetime:
    """Hours are real hours, also when the clocks change. Days and months follow the local calendar."""
    if terms.unit == Unit.MONTHS:
        end = months_after(start, terms.amount, zone)
    else:
        end = start.astimezone(UTC) + timedelta(hours=terms.amount)
    local = end.astimezone(zone)
    if terms.past_weekend and local.weekday() >= calendar.SATURDAY:
        local += timedelta(days=7 - local.weekday())
        end = _later_reading(local)
    if terms.to_end_of_day:
        end = _later_reading(local.replace(hour=23, minute=59, second=59))
    return end


def months_after(moment: datetime, months: int, zone: ZoneInfo) -> datetime:
    """Returns the same local time on the same day of a later month, or on the last day of a shorter month."""
    local = moment.astimezone(zone)
    years, month_index = divmod(local.month - 1 + months, 12)
    year = local.year + years
    month = month_index + 1
    _first_weekday, last_day = calendar.monthrange(year, month)
    return _later_reading(local.replace(year=year, month=month, day=min(local.day, last_day)))


def one_month_after(moment: datetime, zone: ZoneInfo) -> datetime:
    return months_after(moment, 1, zone)


def _later_reading(local: datetime) -> datetime:
    """When the clocks change, a local time can mean two moments. This returns the later one, in UTC."""
    return max(local.replace(fold=fold).astimezone(UTC) for fold in (0, 1))

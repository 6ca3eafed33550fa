import calendar
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Q

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Period:
    """Whole days in the centre's time zone, the first and the last included."""

    first: date
    last: date
    zone: ZoneInfo

    def __str__(self) -> str:
        return f"{self.first} – {self.last}"

    def holds(self, column: str) -> Q:
        start = datetime.combine(self.first, time(), self.zone)
        end = datetime.combine(self.last + _DAY, time(), self.zone)
        return Q(**{f"{column}__gte": start, f"{column}__lt": end})

    def before(self) -> "Period":
        """Returns the previous period of the same length: in months if this one is whole months, else in days."""
        first, last = self.first, self.last
        _first_weekday, days_in_last_month = calendar.monthrange(last.year, last.month)
        if first.day == 1 and last.day == days_in_last_month:
            months = (last.year - first.year) * 12 + last.month - first.month + 1
            year, month_index = divmod(first.year * 12 + first.month - 1 - months, 12)
            return Period(date(year, month_index + 1, 1), first - _DAY, self.zone)
        return Period(first - (last - first) - _DAY, first - _DAY, self.zone)

"""Reads the time of day and its UTC offset from the text around a date."""

import re
from datetime import timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import could_be

# The words for "hour", folded. The minutes may follow such a word.
HOUR_WORDS = "h|u|uhr|uur|heures?|horas?|ora|val|hod|sati"
# Matches "15", "15:05", "1505", "15h05", "15 uhr 05", "15:05:10.5" and "15 h 05 min 10 s".
_CLOCK = re.compile(
    r"(?<![0-9])(?P<hour>[0-9]{1,2})"
    rf"(?:(?:[:.,u]| ?h ?| (?:{HOUR_WORDS}|e)\.? )?(?P<minute>[0-9]{{2}})"
    r"(?:(?:[:.]| ?min ?|m)?(?P<second>[0-9]{2})(?:[.,][0-9]+| ?s\b)?| ?min\b)?)?(?![0-9])"
)
# Matches what follows the time in "15:05+03:00", "15:05 -0300" and "15:05 utc+3".
_OFFSET = re.compile(
    r"(?P<gap>[^0-9+-]*)(?P<sign>[+-])(?P<hours>[01]?[0-9])(?::?(?P<minutes>[0-5][0-9]))?(?![0-9]|[:.h][0-9])"
)
_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)
# A day period's word is used loosely: 23:30 is still "at night" where the night starts at midnight.
_PERIOD_TOLERANCE = 2


class Clock(NamedTuple):
    hour: int
    minute: int | None
    second: int | None
    offset: timedelta | None
    # The text between the time and the digits of its offset, such as " utc+", and then those digits.
    before_offset: str
    offset_digits: str
    # The text without the time and its offset.
    words: str


def find_clock(text: str) -> Clock | None:
    clock = _CLOCK.search(text)
    if clock is None:
        return None
    rest = text[clock.end() :]
    offset = None
    before_offset = ""
    digits = ""
    if found := _OFFSET.match(rest):
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        if found["sign"] == "-":
            offset = -offset
        before_offset = found["gap"] + found["sign"]
        digits = rest[found.end("sign") : found.end()]
        rest = f"{found['gap']} {rest[found.end() :]}"
    if re.search("[0-9]", rest):
        raise span_refusal()
    return Clock(
        hour=int(clock["hour"]),
        minute=int(clock["minute"]) if clock["minute"] else None,
        second=int(clock["second"]) if clock["second"] else None,
        offset=offset,
        before_offset=before_offset,
        offset_digits=digits,
        words=f"{text[: clock.start()]} | {rest}",
    )


def span_refusal() -> Refused:
    return Refused(_("This looks like a span of time, or like two times. Type only when it began."))


def since_midnight(clock: Clock, day_periods: list[list[tuple[int, int]]]) -> timedelta:
    # Twelve at night may be the start of the day that is named, or its end.
    for periods in day_periods:
        if clock.hour == 12 and any(_is_night(period) for period in periods):
            raise could_be("00:00", "24:00")
    hours = {clock.hour}
    for periods in day_periods:
        possible_hours: set[int] = set()
        for period in periods:
            possible_hours.update(_hour_in(period, hour) for hour in hours)
        hours = possible_hours
    if len(hours) > 1:
        raise could_be(*(f"{hour:02}:{clock.minute or 0:02}" for hour in sorted(hours)))
    elapsed = timedelta(hours=hours.pop(), minutes=clock.minute or 0, seconds=clock.second or 0)
    if (clock.minute or 0) > 59 or (clock.second or 0) > 59 or elapsed > _DAY:
        raise _no_such_time()
    return elapsed


def may_be_span(clock: Clock, start: timedelta, *, has_iso_date: bool) -> bool:
    """Whether what looks like a negative offset may be the time at which something ended."""
    if not clock.before_offset.endswith("-") or re.search("utc|gmt", clock.before_offset):
        return False
    stands_apart = clock.before_offset.endswith(" -") and len(clock.offset_digits) >= 4
    # This is the form of an email's Date header: "15:05:10 -0300".
    if stands_apart and clock.second is not None and clock.offset_digits.isdecimal():
        return False
    end = abs(clock.offset or timedelta())
    length = (end - start) % _DAY
    # Programs write offsets in these forms, so they count as a span only where a span is also plausible.
    looks_machine_written = has_iso_date or clock.second is not None or clock.offset_digits.isdecimal()
    if stands_apart and not looks_machine_written:
        return end > start or length <= 12 * _HOUR
    if stands_apart or (has_iso_date and clock.second is not None):
        return end > start or length <= 4 * _HOUR
    return not has_iso_date or length <= 20 * _HOUR


def _is_night(period: tuple[int, int]) -> bool:
    return period not in ((0, 12), (12, 24)) and (period[0] >= 18 or period[0] == 0)


def _hour_in(period: tuple[int, int], hour: int) -> int:
    """Converts an hour in a period of the day, such as 3 in the afternoon, to the 24-hour clock."""
    start, end = period
    length = (end - start) % 24
    candidates = [hour % 12, hour % 12 + 12] if 1 <= hour <= 12 else [hour]
    is_exact_half = length == 12 and start in (0, 12)
    largest_tolerance = 0 if is_exact_half else _PERIOD_TOLERANCE
    for tolerance in range(largest_tolerance + 1):
        for candidate in candidates:
            if (candidate - start + tolerance) % 24 < length + 2 * tolerance:
                return candidate
    raise _no_such_time()


def _no_such_time() -> Refused:
    return Refused(_("There is no such time of day. Type one from 00:00 to 23:59."))

"""The time of day and its offset, in the text that stands around a date."""

import re
from datetime import timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import could_be

# Folded. The minutes may follow such a word.
HOUR_WORDS = "h|u|uhr|uur|heures?|horas?|ora|val|hod|sati"
_CLOCK = re.compile(
    r"(?<![0-9])(?P<hour>[0-9]{1,2})"
    rf"(?:(?:[:.,u]| ?h ?| (?:{HOUR_WORDS}|e)\.? )?(?P<minute>[0-9]{{2}})"
    r"(?:(?:[:.]| ?min ?|m)?(?P<second>[0-9]{2})(?:[.,][0-9]+| ?s\b)?| ?min\b)?)?(?![0-9])"
)
_OFFSET = re.compile(
    r"(?P<gap>[^0-9+-]*)(?P<sign>[+-])(?P<hours>[01]?[0-9])(?::?(?P<minutes>[0-5][0-9]))?(?![0-9]|[:.h][0-9])"
)
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
# A day period's word is used loosely: 23:30 is still "at night" where the night starts at midnight.
_PERIOD_TOLERANCE = 2


class Clock(NamedTuple):
    hour: int
    minute: int | None
    second: int | None
    offset: timedelta | None
    # What stands between the time and its offset's digits, such as " utc+", and those digits.
    before_offset: str
    offset_digits: str
    # The text without the time and its offset.
    words: str


def find_clock(text: str) -> Clock | None:
    clock = _CLOCK.search(text)
    if clock is None:
        return None
    rest, offset, before_offset, digits = text[clock.end() :], None, "", ""
    if found := _OFFSET.match(rest):
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        offset = -offset if found["sign"] == "-" else offset
        before_offset, digits = found["gap"] + found["sign"], rest[found.end("sign") : found.end()]
        rest = f"{found['gap']} {rest[found.end() :]}"
    if re.search("[0-9]", rest):
        raise span_refusal()
    minute, second = (int(part) if part else None for part in clock.group("minute", "second"))
    return Clock(
        int(clock["hour"]), minute, second, offset, before_offset, digits, f"{text[: clock.start()]} | {rest}"
    )


def span_refusal() -> Refused:
    return Refused(_("This looks like a span of time, or like two times. Type only when it began."))


def since_midnight(clock: Clock, day_periods: list[list[tuple[int, int]]]) -> timedelta:
    hours = {clock.hour}
    # Twelve at night may be the start of the day that is named, or its end.
    if clock.hour == 12 and any(_is_night(period) for periods in day_periods for period in periods):
        raise could_be("00:00", "24:00")
    for periods in day_periods:
        hours = {_hour_in(period, hour) for period in periods for hour in hours}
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
    # As an email's date has it.
    if stands_apart and clock.second is not None and clock.offset_digits.isdecimal():
        return False
    end = abs(clock.offset or timedelta())
    length = (end - start) % _DAY
    # Programs write these forms, so they are doubted only where they also read well as a span.
    is_as_programs_write = has_iso_date or clock.second is not None or clock.offset_digits.isdecimal()
    if stands_apart and not is_as_programs_write:
        return end > start or length <= 12 * _HOUR
    if stands_apart or (has_iso_date and clock.second is not None):
        return end > start or length <= 4 * _HOUR
    return not has_iso_date or length <= 20 * _HOUR


def _is_night(period: tuple[int, int]) -> bool:
    return period not in ((0, 12), (12, 24)) and (period[0] >= 18 or period[0] == 0)


def _hour_in(period: tuple[int, int], hour: int) -> int:
    """The hour on the 24-hour clock."""
    start, end = period
    length = (end - start) % 24
    candidates = [hour % 12, hour % 12 + 12] if 1 <= hour <= 12 else [hour]
    is_exact_half = length == 12 and start in (0, 12)
    for tolerance in range(1 if is_exact_half else _PERIOD_TOLERANCE + 1):
        for candidate in candidates:
            if (candidate - start + tolerance) % 24 < length + 2 * tolerance:
                return candidate
    raise _no_such_time()


def _no_such_time() -> Refused:
    return Refused(_("There is no such time of day. Type one from 00:00 to 23:59."))

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from typed_values import Refused, cldr
from typed_values.clocks import HOUR_WORDS
from typed_values.date_words import check_weekdays, read_words
from typed_values.months import is_month, month_named
from typed_values.text import could_be, fold, parse_token

_START = r"(?<![0-9:])"
# Matches a day with an optional ordinal ending: "10", "10th", "1er", "10:e".
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er|ste|de|e|º|o|°|ης|ησ|η|:[ae]|-?[а-я]{2})?"
# Two Irish months have two words.
_NAME = r"(?P<name>[^\W\d_]+(?: fomhair)?)"
_BEFORE_NAME = r"[-./ ]*(?:(?:de|of|ta['’]?|p|paivana)\.? ?)??"
_BEFORE_YEAR = r"[-./, '’]*(?:del? )?"
_YEAR = r"(?P<year>[0-9]{4})(?![0-9])"
# Matches a year of two digits, but not the hour of a time such as "21 h 05".
# If a whole time follows the word for "hour", as some languages write it, the two digits are still a year.
_SHORT_YEAR = (
    r"(?P<year>[0-9]{2})(?![0-9:]|[.hu][0-9])"
    rf"(?! ?(?:{HOUR_WORDS}|[ap]\.?m|o'clock)\b(?!\.? ?[0-9]{{1,2}}[:.h][0-9]{{2}}))"
)


def _spellings(year: str) -> list[str]:
    # In order, these match "10.5.2026", "10/5/2026", "10th of may 2026" and "may 10, 2026".
    return [
        r"(?P<first>[0-9]{1,2})(?P<mark>\.) ?(?P<second>[0-9]{1,2})\. ?" + year,
        r"(?P<first>[0-9]{1,2})(?P<mark>[-/])(?P<second>[0-9]{1,2})[-/]" + year,
        _DAY + _BEFORE_NAME + _NAME + _BEFORE_YEAR + year,
        r"(?<![^\W\d_])" + _NAME + r"\.? " + _DAY + ",? " + year,
    ]


_YEAR_FIRST = [
    # These two match "2026-05-10" and "20260510".
    _YEAR + r" ?[-/.] ?(?P<month>[0-9]{1,2}) ?[-/.] ?(?P<day>[0-9]{1,2})(?![0-9])",
    r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})(?![0-9])",
    # These match Hungarian and Lithuanian ("2026. majus 10"), then Latvian ("2026. gada 10. maijs").
    _YEAR + r"[-. ]*(?:m\.? )?" + _NAME + r"[-. ]*(?:men\.? )?(?P<day>[0-9]{1,2})(?![0-9:])",
    _YEAR + r"\.? ?(?:gada|g\.?) (?P<day>[0-9]{1,2})\.? ?" + _NAME,
]
# In order, these match "10 5 2026", "10/5 2026" if a time follows, and "2026 05 10".
_WITH_SPACES = [
    r"(?P<first>[0-9]{1,2})(?P<mark> )(?P<second>[0-9]{1,2}) " + _YEAR,
    r"(?P<first>[0-9]{1,2})(?P<mark>/)(?P<second>[0-9]{1,2}) (?=20[0-9]{2} .*[0-9])" + _YEAR,
    r"(?=20)" + _YEAR + r" (?P<month>[0-9]{2}) (?P<day>[0-9]{2})(?![0-9:.])",
]
# A year of four digits is looked for first, because a time such as 14.30.05 looks like a date with a short one.
_SPELLING_GROUPS = [
    [re.compile(_START + pattern) for pattern in group]
    for group in ([*_YEAR_FIRST, *_spellings(_YEAR)], _WITH_SPACES, _spellings(_SHORT_YEAR))
]


class FoundDate(NamedTuple):
    day: date
    # The text before and after the date.
    before: str
    after: str


def parse_date(raw: object, country: str | None = None) -> date:
    how = _("Type a date, such as 2026-05-10.")
    found = find_date(fold(parse_token(raw)), country)
    if found is None or re.search("[0-9]", found.before + found.after):
        raise Refused(how)
    words = read_words(f"{found.before} | {found.after}", country)
    if words.day_periods or words.zones:
        raise Refused(how)
    check_weekdays(words, found.day)
    return found.day


def leading_date(text: str) -> tuple[date, str] | None:
    """Returns the date at the start of a folded text, and the rest of the text."""
    found = find_date(text)
    if found is None or re.search("[0-9]", found.before):
        return None
    return found.day, found.after


def find_date(text: str, country: str | None = None) -> FoundDate | None:
    """Finds the first date in a folded text. `country` decides when a month's name or the order is ambiguous."""
    unknown_month = None
    for spellings in _SPELLING_GROUPS:
        matches = []
        for spelling in spellings:
            matches += _every_match(spelling, text)
        for match in sorted(matches, key=lambda match: match.start()):
            name = match.groupdict().get("name")
            if name is None or is_month(name):
                return FoundDate(
                    _date_from(match.groupdict(), country), text[: match.start()], text[match.end() :]
                )
            if len(name) > 2 and len(match["year"]) == 4:
                unknown_month = unknown_month or name
    if unknown_month:
        # This raises a refusal that names the unknown month.
        month_named(unknown_month, country)
    return None


def real_date(year: int, month: int, day: int) -> date:
    if not 1900 <= year <= 2199:
        raise Refused(_("Check the year: %(year)s cannot be right.") % {"year": year})
    try:
        return date(year, month, day)
    except ValueError:
        raise Refused(
            _("There is no such date as year %(year)s, month %(month)s, day %(day)s.")
            % {"year": year, "month": month, "day": day}
        ) from None


def full_year(digits: str) -> int:
    if len(digits) > 2:
        return int(digits)
    return int(digits) + (2000 if int(digits) < 70 else 1900)


def _every_match(spelling: re.Pattern[str], text: str) -> list[re.Match[str]]:
    """Includes overlapping matches, because the word in the first match may turn out not to be a month."""
    matches = []
    match = spelling.search(text)
    while match:
        matches.append(match)
        match = spelling.search(text, match.start() + 1)
    return matches


def _date_from(parts: dict[str, str], country: str | None) -> date:
    if "first" in parts:
        return _from_three_numbers(parts["first"], parts["second"], parts["year"], parts["mark"], country)
    month = month_named(parts["name"], country) if "name" in parts else int(parts["month"])
    return real_date(full_year(parts["year"]), month, int(parts["day"]))


def _from_three_numbers(first: str, second: str, last: str, mark: str, country: str | None) -> date:
    year = full_year(last)
    own_patterns = []
    if mark == "-" or len(last) == 2:
        own_patterns = [cldr.words().short_dates.get(each, "") for each in cldr.languages_of(country)]
    # Nobody puts the month first with dots. With hyphens, the Dutch always put the day first.
    is_day_first = mark == "." or (mark == "-" and any(re.match("d+-", each) for each in own_patterns))
    is_year_first_usual = any(each.startswith("y") for each in own_patterns) or (
        mark == "-" and not is_day_first
    )

    year_first = None
    if len(first) == len(last) == 2 and is_year_first_usual:
        with suppress(Refused):
            year_first = real_date(full_year(first), int(second), int(last))
    if year_first and int(first) > 31:
        return year_first
    if is_day_first or (year_first and int(second) <= 12):
        day = real_date(year, int(second), int(first))
    else:
        day = _either_order(year, int(first), int(second))
    if year_first and year_first != day:
        raise could_be(year_first.isoformat(), day.isoformat())
    return day


def _either_order(year: int, first: int, second: int) -> date:
    if first > 12 or second > 12 or first == second:
        return real_date(year, min(first, second), max(first, second))
    one = real_date(year, second, first)
    other = real_date(year, first, second)
    raise Refused(
        _("This could be %(one)s or %(other)s. Type the year first: %(one_iso)s or %(other_iso)s.")
        % {
            "one": format_date(one, "j E"),
            "other": format_date(other, "j E"),
            "one_iso": one.isoformat(),
            "other_iso": other.isoformat(),
        }
    )

import re
from datetime import date
from functools import cache

from django.utils import dates, translation
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import fold, parse_token

_MONTH_NAME_LANGUAGES = ("en", "fr", "de", "es", "el", "it", "nl", "pt", "pl", "bg")
_WORD = r"[^\W\d_]{3,}"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>[0-9]{4})"
_WEEKDAY = rf"(?:{_WORD}\.?,? )??"
_SPELLINGS = [
    re.compile(_WEEKDAY + pattern + "(?![0-9])")
    for pattern in (
        _YEAR + r" ?[-/.] ?(?P<month>[0-9]{1,2}) ?[-/.] ?(?P<day>[0-9]{1,2})",
        _YEAR + r"(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
        r"(?P<day>[0-9]{1,2})\. ?(?P<month>[0-9]{1,2})\. ?(?P<year>[0-9]{4}|[0-9]{2})",
        r"(?P<first>[0-9]{1,2})[-/](?P<second>[0-9]{1,2})[-/]" + _YEAR,
        _DAY + rf"[-. ]*(?:de |of )?(?P<name>{_WORD})[-., ]*(?:de )?" + _YEAR,
        _DAY + rf"-(?P<name>{_WORD})-(?P<year>[0-9]{{2}})",
        rf"(?P<name>{_WORD})\.? " + _DAY + ",? " + _YEAR,
    )
]


def parse_date(raw: object) -> date:
    found = leading_date(fold(parse_token(raw)))
    if found is None or found[1].strip(". "):
        raise Refused(_("Type a date, such as 2026-05-10."))
    return found[0]


def leading_date(text: str) -> tuple[date, str] | None:
    """The date that folded text starts with, and the rest of the text."""
    for spelling in _SPELLINGS:
        if match := spelling.match(text):
            return _date_from(match.groupdict()), text[match.end() :]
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


def _date_from(parts: dict[str, str]) -> date:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "first" in parts:
        return _either_order(year, int(parts["first"]), int(parts["second"]))
    month = _month_named(parts["name"]) if "name" in parts else int(parts["month"])
    return real_date(year, month, int(parts["day"]))


def _either_order(year: int, first: int, second: int) -> date:
    if first > 12 or second > 12 or first == second:
        return real_date(year, min(first, second), max(first, second))
    one, other = real_date(year, second, first), real_date(year, first, second)
    raise Refused(
        _("This could be %(one)s or %(other)s. Type the year first: %(one_iso)s or %(other_iso)s.")
        % {
            "one": format_date(one, "j E"),
            "other": format_date(other, "j E"),
            "one_iso": one.isoformat(),
            "other_iso": other.isoformat(),
        }
    )


def _month_named(word: str) -> int:
    months = {number for name, number in _month_names().items() if name.startswith(word)}
    if len(months) != 1:
        raise Refused(_("“%(word)s” is not a month we know. Type a date like 2026-05-10.") % {"word": word})
    return months.pop()


@cache
def _month_names() -> dict[str, int]:
    names = {}
    for language in _MONTH_NAME_LANGUAGES:
        with translation.override(language):
            for table in (dates.MONTHS, dates.MONTHS_ALT):
                names.update({fold(str(name)): number for number, name in table.items()})
    return names

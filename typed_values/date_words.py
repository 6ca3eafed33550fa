"""Reads the words around a date and a time. An unknown word is refused, because it may change the meaning."""

import re
from dataclasses import dataclass, field
from datetime import date

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _

from typed_values import Refused, cldr, everyday
from typed_values.text import quoted

LONGEST_PHRASE = 6
_UTC = ("UTC", "standard")
# These abbreviations are accepted in every language. CLDR has them only for some.
_ZONES = {
    **dict.fromkeys(["z", "utc", "gmt", "zulu"], _UTC),
    "wet": ("Europe/Lisbon", "standard"),
    **dict.fromkeys(["west", "bst"], ("Europe/Lisbon", "daylight")),
    **dict.fromkeys(["cet", "mez"], ("Europe/Brussels", "standard")),
    **dict.fromkeys(["cest", "mesz"], ("Europe/Brussels", "daylight")),
    "eet": ("Europe/Athens", "standard"),
    "eest": ("Europe/Athens", "daylight"),
}
_HALVES = {"am": (0, 12), "pm": (12, 24)}


@dataclass
class DateWords:
    # For each word, the weekdays that it can mean.
    weekdays: list[set[int]] = field(default_factory=list)
    # For each word, the hours at which it starts and ends in each language that has it.
    day_periods: list[list[tuple[int, int]]] = field(default_factory=list)
    zones: set[tuple[str, str]] = field(default_factory=set)


def read_words(text: str, country: str | None) -> DateWords:
    found = DateWords()
    if odd := re.search(r"[^\w\s.,;:()'’~≈@/|-]", text):
        raise _not_understood(odd[0])
    # A "|" marks where the date or the time was removed. No phrase continues across it.
    for part in text.split("|"):
        # Z for UTC may be joined to the word before it.
        words = re.findall(r"[^\W\d_]+", re.sub(r"\b([ap]m|h|hrs|uhr)z\b", r"\1 z", part))
        while words:
            for length in range(min(len(words), LONGEST_PHRASE), 0, -1):
                if _read_phrase(words[:length], found, country):
                    del words[:length]
                    break
            else:
                raise _not_understood(words[0])
    return found


def check_weekdays(words: DateWords, day: date) -> None:
    for weekdays in words.weekdays:
        if day.weekday() not in weekdays:
            message = _("%(date)s is a %(weekday)s. Check the date, or leave out the day of the week.")
            raise Refused(message % {"date": day.isoformat(), "weekday": WEEKDAYS[day.weekday()]})


def _read_phrase(words: list[str], found: DateWords, country: str | None) -> bool:
    """Adds the meaning of the words, taken together, to `found`. Returns False if they have none."""
    phrase = "".join(words)
    if phrase in _ZONES:
        found.zones.add(_ZONES[phrase])
    elif phrase == "ist" and country == "IE":
        found.zones.add(_ZONES["bst"])
    elif phrase in _HALVES:
        found.day_periods.append([_HALVES[phrase]])
    elif phrase in everyday.TIME_WORDS or phrase in everyday.ABOUT or phrase in cldr.words().date_fillers:
        pass
    elif phrase in cldr.words().zones:
        found.zones.update(cldr.choose(cldr.words().zones[phrase], country))
    elif phrase in cldr.words().day_periods:
        found.day_periods.append(cldr.choose(cldr.words().day_periods[phrase], country))
    elif len(words) == 1 and (weekdays := _weekdays_named(phrase)):
        found.weekdays.append(weekdays)
    elif phrase in cldr.words().weekdays:
        found.weekdays.append(set(cldr.words().weekdays[phrase]))
    else:
        return False
    return True


def _weekdays_named(word: str) -> set[int]:
    """Returns the weekdays that the word can mean. It may be a whole name, a shortened one or an inflected one."""
    weekdays: set[int] = set()
    for name, meanings in cldr.words().weekdays.items():
        is_shortened = len(word) > 2 and name.startswith(word)
        is_inflected = len(name) > 4 and word.startswith(name[:-1]) and len(word) <= len(name) + 2
        if word == name or is_shortened or is_inflected:
            weekdays.update(meanings)
    return weekdays


def _not_understood(word: str) -> Refused:
    message = _("%(word)s is not understood here. Type only the date and the time, such as 2026-05-10 15:05.")
    return Refused(message % {"word": quoted(word)})

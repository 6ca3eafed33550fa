"""Words of the EU's 24 languages, taken from Unicode's CLDR by way of Babel.

They are read on first need, once in a process. A value in a standard form, such as an ISO date, needs none of them.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from typed_values.text import squash

EU_LANGUAGES = tuple(
    re.findall(r"\w+", "bg cs da de el en es et fi fr ga hr hu it lt lv mt nl pl pt ro sk sl sv")
)
# These regional variants spell some words differently, such as Jänner for January in Austria.
_REGIONAL = ("de_AT", "en_GB", "nl_BE", "pt_PT")
# From each of these languages, only the name of its own country is taken.
_NEIGHBOURS = {
    "bs": "BA", "ca": "AD", "is": "IS", "lb": "LU", "mk": "MK", "no": "NO",
    "ru": "RU", "sq": "AL", "sr": "RS", "sr_Latn": "RS", "tr": "TR", "uk": "UA",
}  # fmt: skip
_METRES_IN = {
    "meter": "1",
    "kilometer": "1000",
    "foot": "0.3048",
    "yard": "0.9144",
    "mile": "1609.344",
    "mile-scandinavian": "10000",
    "nautical-mile": "1852",
}
_ZONES = {
    "Europe_Western": "Europe/Lisbon",
    "Europe_Central": "Europe/Brussels",
    "Europe_Eastern": "Europe/Athens",
}

# Maps each possible meaning of a word to the languages in which the word has that meaning.
Meanings = dict[Any, set[str]]


class Lexicon(dict[str, Meanings]):
    """Maps the squashed spelling of each word to its meanings."""

    def add(self, word: str, meaning: object, language: str) -> None:
        if key := squash(word):
            self.setdefault(key, {}).setdefault(meaning, set()).add(language)


@dataclass
class Words:
    months: Lexicon = field(default_factory=Lexicon)
    # Monday is 0.
    weekdays: Lexicon = field(default_factory=Lexicon)
    # Words such as "pm" and "in the evening". A meaning is the period's start hour and end hour.
    day_periods: Lexicon = field(default_factory=Lexicon)
    # Names of time zones. A meaning is an IANA zone that uses this time, and "standard" or "daylight".
    zones: Lexicon = field(default_factory=Lexicon)
    # The small words in the languages' date patterns, such as "de" and "den".
    date_fillers: set[str] = field(default_factory=set)
    # Each language's short date, such as "dd.MM.y".
    short_dates: dict[str, str] = field(default_factory=dict)
    # The words for thousand and million.
    multiples: Lexicon = field(default_factory=Lexicon)
    # Units of length. A meaning is the unit's length in metres, as text.
    lengths: Lexicon = field(default_factory=Lexicon)
    percent: Lexicon = field(default_factory=Lexicon)
    countries: Lexicon = field(default_factory=Lexicon)
    # The words for "and", in lower case and with their accents.
    conjunctions: set[str] = field(default_factory=set)


def choose(meanings: Meanings, country: str | None) -> list[Any]:
    """Returns the meanings in the country's own languages, or else all. More than one means it is ambiguous."""
    if len(meanings) > 1:
        own = [meaning for meaning, languages in meanings.items() if languages & languages_of(country)]
        if own:
            return sorted(own)
    return sorted(meanings)


@lru_cache(maxsize=300)
def languages_of(country: str | None) -> frozenset[str]:
    """Returns the country's official languages, without those that are official only in a region."""
    if not country:
        return frozenset()
    from babel.languages import get_official_languages

    return frozenset(name.partition("_")[0] for name in get_official_languages(country, de_facto=True))


@cache
def words() -> Words:
    found = Words()
    for locale in _each_locale([*EU_LANGUAGES, *_REGIONAL]):
        _add_dates(found, locale)
        _add_times(found, locale)
        _add_numbers(found, locale)
        for code, name in locale.territories.items():
            found.countries.add(name, code, locale.language)
        found.conjunctions.add(_without_placeholders(locale.list_patterns["standard"]["2"]).casefold())
    for locale in _each_locale(list(_NEIGHBOURS)):
        code = _NEIGHBOURS[str(locale)]
        found.countries.add(locale.territories[code], code, locale.language)
    return found


def _each_locale(names: list[str]) -> Iterator[Any]:
    from babel import Locale, localedata

    for name in names:
        yield Locale.parse(name)
        # Babel would otherwise cache over a megabyte for each locale.
        localedata._cache.pop(name, None)


def _add_dates(found: Words, locale: Any) -> None:
    for lexicon, table in ((found.months, locale.months), (found.weekdays, locale.days)):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in table[context][width].items():
                    if not re.search("[0-9]", name):
                        lexicon.add(name, number, locale.language)
    for pattern in (*locale.date_formats.values(), *locale.time_formats.values()):
        for literal in re.findall("'([^']+)'", pattern.pattern):
            found.date_fillers.add(squash(literal))
    found.short_dates.setdefault(locale.language, locale.date_formats["short"].pattern)


def _add_times(found: Words, locale: Any) -> None:
    hours = {"am": (0, 12), "pm": (12, 24)}
    for period, (rule, *_others) in locale.day_period_rules.get(None, {}).items():
        if "from" in rule and period not in hours:
            hours[period] = (rule["from"] // 3600, rule["before"] // 3600)
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for period, name in locale.day_periods[context][width].items():
                if period in hours:
                    found.day_periods.add(name, hours[period], locale.language)
    for metazone, zone in _ZONES.items():
        for width in ("short", "long"):
            for season, name in locale.meta_zones.get(metazone, {}).get(width, {}).items():
                # People use the general name of a zone and the name of its winter time for the same thing.
                meaning = (zone, "daylight" if season == "daylight" else "standard")
                found.zones.add(name, meaning, locale.language)
    for name in _texts_in(locale.time_zones.get("Etc/UTC", {}).get("long", {})):
        found.zones.add(name, ("UTC", "standard"), locale.language)


def _add_numbers(found: Words, locale: Any) -> None:
    for by_plural in locale.compact_decimal_formats.values():
        for by_size in by_plural.values():
            for size, pattern in by_size.items():
                if int(size) < 10**9:
                    multiple = 1000 if int(size) < 10**6 else 10**6
                    found.multiples.add(pattern.pattern.replace("0", ""), multiple, locale.language)
    # Babel can write a unit, but has no public list of all its forms.
    units = locale._data["unit_patterns"]
    for unit, metres in _METRES_IN.items():
        for pattern in _texts_in(units.get(f"length-{unit}", {})):
            found.lengths.add(_without_placeholders(pattern), metres, locale.language)
    for pattern in _texts_in(units.get("concentr-percent", {})):
        found.percent.add(_without_placeholders(pattern), True, locale.language)


def _texts_in(tree: Mapping[str, Any]) -> Iterator[str]:
    for branch in tree.values():
        if isinstance(branch, str):
            yield branch
        else:
            yield from _texts_in(branch)


def _without_placeholders(pattern: str) -> str:
    return re.sub(r"\{[0-9]\}", "", pattern).strip()

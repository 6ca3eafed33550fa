"""Months by name, in any of the EU's languages."""

from collections.abc import Callable

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from typed_values import Refused, cldr
from typed_values.text import could_be, squash

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


def is_month(word: str) -> bool:
    return bool(_readings(squash(word), None))


def month_named(word: str, country: str | None) -> int:
    months = _readings(squash(word), country)
    if not months:
        raise Refused(_("“%(word)s” is not a month we know. Type a date like 2026-05-10.") % {"word": word})
    if len(months) > 1:
        raise could_be(MONTHS[months[0]], MONTHS[months[-1]])
    return months[0]


def _readings(word: str, country: str | None) -> list[int]:
    if word in _ROMAN:
        return [_ROMAN.index(word) + 1]
    if len(word) < 3:
        return []
    exact = cldr.words().months.get(word, {})
    shortened = _meanings_where(lambda name: name.startswith(word))
    own_languages = cldr.languages_of(country)
    for languages in (own_languages, {"en"}):
        if months := [month for month, where in exact.items() if where & languages]:
            return sorted(months)
    if exact:
        # Another language's name may be the start of one in the country's own.
        return sorted({*exact, *(month for month, where in shortened.items() if where & own_languages)})
    return cldr.choose(shortened or _meanings_where(lambda name: _is_inflected(word, name)), country)


def _meanings_where(fits: Callable[[str], bool]) -> cldr.Meanings:
    found: cldr.Meanings = {}
    for name, meanings in cldr.words().months.items():
        if fits(name):
            for month, languages in meanings.items():
                found.setdefault(month, set()).update(languages)
    return found


def _is_inflected(word: str, name: str) -> bool:
    """Whether the word is the name with another ending. CLDR has two cases, but Latvian and others use a third."""
    if len(name) == 3:
        return word == f"{name}l"  # Estonian: 10. mail.
    stems = [stem for stem in (name, name[:-1]) if len(stem) >= 4]
    return any(word.startswith(stem) and len(word) <= len(stem) + 3 for stem in stems)

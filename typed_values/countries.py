import gettext
import re
from functools import cache
from typing import Any

import pycountry
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from typed_values import Refused, cldr, everyday
from typed_values.text import could_be, parse_line, quoted, split_list, squash

EU_MEMBER_STATES = frozenset(
    re.findall(r"\w+", "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK")
)
LONGEST_NAME = 12
_EVERYDAY_NAMES = {
    "hellas": "GR",
    "uk": "GB",
    "usa": "US",
    "greatbritain": "GB",
    "holland": "NL",
    "thenetherlands": "NL",
    "russia": "RU",
    "turkey": "TR",
    "vatican": "VA",
    "kosovo": "XK",
    **dict.fromkeys(["hollande", "holanda", "olanda", "holandia"], "NL"),
    **dict.fromkeys(["england", "scotland", "wales", "northernireland"], "GB"),
    "ελλασ": "GR",
    "weissrussland": "BY",
    "bih": "BA",
}
# The EU uses these codes, although they are not in ISO 3166.
_EU_CODES = {"EL": "GR", "UK": "GB", "XK": "XK"}
# A distant country's code can be a local abbreviation. Each has its local meaning, and the countries that use it so.
_LOCAL_ABBREVIATIONS = {"CR": ("CZ", "CZ SK"), "SR": ("SK", "CZ SK"), "NI": ("GB", "GB IE")}
# Codes that mean "none" or "not known" in these languages.
_NONE_ONLY_IN = {"bd": "pl", "nc": "fr", "ne": "cs hr lt sl", "ni": "sl", "nu": "ro", "sd": "es", "so": "fr"}
# People write ae, oe and ue when their keyboard has no ä, ö and ü.
_WITHOUT_UMLAUTS = {"ae": "a", "oe": "o", "ue": "u"}


def parse_country(raw: object, country: str | None = None) -> str:
    """`country` decides where a name has two meanings."""
    text = parse_line(raw)
    _refuse_other_meanings(text, country)
    code = _code(text) or _named(text, country)
    if code:
        return code
    if everyday.means_unknown(text):
        raise _should_be_empty()
    codes = _countries_in(text, country)
    if len(codes) > 1:
        raise Refused(_("Give one country here. Others go under “Countries affected”."))
    return codes[0]


def parse_countries(raw: object, country: str | None = None) -> list[str]:
    items = split_list(raw)
    if isinstance(raw, str):
        _refuse_other_meanings(raw, country)
    # Many words for "none" are also country codes: no, ne, nu, nic. In capitals they are taken as codes.
    if isinstance(raw, str) and len(items) == 1:
        (item,) = items
        is_none = squash(item) in everyday.NONE or everyday.means_unknown(item)
        is_code = item.isupper() and all(map(_code, item.split()))
        if item in _NONE_ONLY_IN:
            is_code = cldr.languages_of(country).isdisjoint(_NONE_ONLY_IN[item].split())
        if is_none and not is_code:
            raise _should_be_empty()
    for index, item in enumerate(items[1:], start=1):
        # Drop the "and" before an item, as in "Greece, Italy, and Malta".
        first, _space, rest = item.partition(" ")
        if rest and first.islower() and _is_conjunction(first) and not _named(item, country):
            items[index] = rest
    codes = []
    for item in items:
        codes += _countries_in(item, country)
    return list(dict.fromkeys(codes))


def country_name(code: str) -> str:
    country = pycountry.countries.get(alpha_2=code)
    if country is None:
        return _("Kosovo") if code == "XK" else code
    return _catalogue(get_language() or "en").gettext(getattr(country, "common_name", country.name))


def _refuse_other_meanings(text: str, country: str | None) -> None:
    """Refuses a code that may be a local abbreviation, or a region as in DE-BY and "Italia (TO)"."""
    for code in re.findall(r"\b[A-Z]{2}\b", text):
        if code not in _LOCAL_ABBREVIATIONS:
            continue
        local_meaning, used_in = _LOCAL_ABBREVIATIONS[code]
        if country in used_in.split():
            raise could_be(country_name(local_meaning), country_name(code))
    for first, second in re.findall(r"(\w{2,40})(?:-| ?\()(?=([A-Z]{2})\b)", text):
        whole = _code(first) or _named(first, country)
        region = _region(f"{whole}-{second}") if whole != second else None
        if region and _code(second):
            raise could_be(f"{region.name} ({region.code})", country_name(_code(second) or second))


def _region(code: str) -> Any:
    return pycountry.subdivisions.get(code=code)  # type: ignore[no-untyped-call]


def _countries_in(text: str, country: str | None) -> list[str]:
    words = re.findall(r"[^\s/&+()'’‐–—-]+", text)
    if not words:
        raise _not_a_country(text)
    if all(map(_code, words)):
        return _only_codes(words, text)
    # A name may hold spaces and "and", so the longest one that the words start with is taken.
    parts: list[tuple[str, str | None]] = []
    while words:
        for length in range(min(len(words), LONGEST_NAME), 0, -1):
            if code := _named(" ".join(words[:length]), country):
                break
        parts.append((" ".join(words[:length]), code))
        words = words[length:]
    codes = []
    for index, (_word, code) in enumerate(parts):
        if code:
            codes.append(code)
        elif not _is_small_word(parts, index, text):
            codes.append(_code_in_phrase(parts, index, text))
    if not codes:
        raise _not_a_country(text)
    return codes


def _only_codes(words: list[str], text: str) -> list[str]:
    codes = []
    for index, word in enumerate(words):
        code = _code(word) or ""
        stands_between = 0 < index < len(words) - 1 and f" {word} " in text
        if stands_between and squash(word) in map(squash, cldr.words().conjunctions):
            before = words[index - 1]
            # The word is a conjunction if it is written differently from the code before it.
            if word.isupper() != before.isupper() or len(word) != len(before) or word == "and":
                continue
            if word.casefold() in cldr.words().conjunctions:
                raise _code_or_word(word, code)
        codes.append(code)
    return codes


def _is_small_word(parts: list[tuple[str, str | None]], index: int, text: str) -> bool:
    """Whether the word is a conjunction or an article. A word in capitals among small letters is a code."""
    word = parts[index][0]
    if index == len(parts) - 1 or (_code(word) and word.isupper() and not text.isupper()):
        return False
    if index > 0 and _is_conjunction(word):
        return True
    return squash(word) in everyday.ARTICLES and parts[index + 1][1] is not None


def _code_in_phrase(parts: list[tuple[str, str | None]], index: int, text: str) -> str:
    word = parts[index][0]
    code = _code(word)
    if code is None:
        raise _not_a_country(word)
    others = [other for other, _code_of_other in parts]
    neighbours = others[max(index - 1, 0) : index] + others[index + 1 : index + 2]
    stands_alone = all(map(_is_conjunction, neighbours))
    is_among_codes = all(_code(other) or _is_conjunction(other) for other in others)
    if is_among_codes or (word.isupper() and (stands_alone or not text.isupper())):
        return code
    for other, named in parts:
        if not (named or _code(other) or _is_conjunction(other) or squash(other) in everyday.ARTICLES):
            raise _not_a_country(other)
    raise _code_or_word(word, code)


def _is_conjunction(word: str) -> bool:
    # Spanish has e for y before an i, and Italian ed for e before a vowel. German and Polish have a second word.
    return squash(word) in ("ed", "sowie", "oraz", *map(squash, cldr.words().conjunctions))


def _code(word: str) -> str | None:
    """Returns the country whose code this is. Dots are ignored, but a word with an accent is never a code."""
    return _codes().get(word.replace(".", "").upper())


def _named(text: str, country: str | None) -> str | None:
    key = squash(text)
    if text == "ČR":
        return "CZ"
    if key in _codes_by_spelling():
        return _codes_by_spelling()[key]
    meanings = _translations_of(key)
    if not meanings:
        meanings = _translations_of(re.sub("ae|oe|ue", lambda pair: _WITHOUT_UMLAUTS[pair[0]], key))
    codes = cldr.choose(meanings, country)
    if len(codes) > 1:
        raise could_be(*(f"{country_name(code)} ({code})" for code in codes[:2]))
    return codes[0] if codes else _codes_by_translation().get(key)


def _translations_of(key: str) -> cldr.Meanings:
    """Keeps only countries, because CLDR also names continents and unions."""
    meanings = cldr.words().countries.get(key, {})
    return {code: languages for code, languages in meanings.items() if code in _codes()}


def _not_a_country(text: str) -> Refused:
    message = _("%(typed)s is not a country we know. Type its name or two-letter code, such as Greece or GR.")
    return Refused(message % {"typed": quoted(text)})


def _code_or_word(word: str, code: str) -> Refused:
    message = _("%(typed)s could be a word or the code of %(country)s. Put commas between the countries.")
    return Refused(message % {"typed": quoted(word), "country": country_name(code)})


def _should_be_empty() -> Refused:
    return Refused(
        _("Leave this empty if there are none or they are not known, or type the countries' names.")
    )


def _names() -> list[tuple[str, str]]:
    names = []
    for country in pycountry.countries:
        for attribute in ("name", "common_name", "official_name"):
            name = dict(country).get(attribute)
            if name:
                names.append((name, country.alpha_2))
    return names


@cache
def _codes() -> dict[str, str]:
    codes: dict[str, str] = {}
    for country in pycountry.countries:
        codes[country.alpha_2] = country.alpha_2
        codes[country.alpha_3] = country.alpha_2
    return codes | _EU_CODES


@cache
def _codes_by_spelling() -> dict[str, str]:
    return {squash(name): code for name, code in _names()} | _EVERYDAY_NAMES


@cache
def _codes_by_translation() -> dict[str, str]:
    """Maps translations of ISO 3166 names that CLDR lacks, such as République française, to their codes."""
    meanings: dict[str, set[str]] = {}
    for language in cldr.EU_LANGUAGES:
        for name, code in _names():
            meanings.setdefault(squash(_catalogue(language).gettext(name)), set()).add(code)
    return {name: codes.pop() for name, codes in meanings.items() if len(codes) == 1}


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)

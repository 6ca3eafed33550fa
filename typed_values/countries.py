import gettext
import re
from functools import cache

import pycountry
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import parse_line, quoted, split_list, squash

EU_MEMBER_STATES = frozenset(
    re.findall(r"\w+", "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK")
)
_LANGUAGES = re.findall(r"\w+", "bg cs da de el es et fi fr ga hr hu it lt lv mt nl pl pt ro sk sl sv")
_EVERYDAY_NAMES = {
    "el": "GR",
    "hellas": "GR",
    "uk": "GB",
    "greatbritain": "GB",
    "holland": "NL",
    "thenetherlands": "NL",
    "russia": "RU",
    "turkey": "TR",
    "vatican": "VA",
    # Not in ISO 3166, but the code that the EU uses.
    "kosovo": "XK",
    "xk": "XK",
}


def parse_country(raw: object) -> str:
    code = _find(parse_line(raw))
    if code is None:
        raise Refused(
            _("%(typed)s is not a country we know. Type its name or two-letter code, such as Greece or GR.")
            % {"typed": quoted(raw)}
        )
    return code


def parse_countries(raw: object) -> list[str]:
    # As codes these would be Namibia and Norway.
    if isinstance(raw, str) and squash(raw) in ("na", "no", "none") and raw.strip() not in ("NA", "NO"):
        raise Refused(_("Leave this empty if there are none, or type the countries' names."))
    return list(dict.fromkeys(code for item in split_list(raw) for code in _countries_in(item)))


def country_name(code: str) -> str:
    country = pycountry.countries.get(alpha_2=code)
    if country is None:
        return _("Kosovo") if code == "XK" else code
    return _catalogue(get_language() or "en").gettext(getattr(country, "common_name", country.name))


def _countries_in(text: str) -> list[str]:
    """Takes the longest name that the words start with, since names have spaces and "and" in them too."""
    words, codes = re.split(r"[ /&]+", text), []
    while words:
        starts = ((length, _find(" ".join(words[:length]))) for length in range(min(len(words), 9), 0, -1))
        length, code = next((start for start in starts if start[1]), (1, None))
        # AND is also Andorra's long code.
        if words[0] != "and" or length > 1:
            codes.append(code or parse_country(words[0]))
        words = words[length:]
    return codes


def _find(text: str) -> str | None:
    key = squash(text)
    return _codes_by_spelling().get(key) or _codes_by_translation().get(key)


def _names() -> list[tuple[str, str]]:
    return [
        (name, country.alpha_2)
        for country in pycountry.countries
        for attribute in ("name", "common_name", "official_name")
        if (name := dict(country).get(attribute))
    ]


@cache
def _codes_by_spelling() -> dict[str, str]:
    codes = {squash(code): c.alpha_2 for c in pycountry.countries for code in (c.alpha_2, c.alpha_3)}
    return {squash(name): code for name, code in _names()} | codes | _EVERYDAY_NAMES


@cache
def _codes_by_translation() -> dict[str, str]:
    meanings: dict[str, set[str]] = {}
    for name, code in _names():
        for language in _LANGUAGES:
            meanings.setdefault(squash(_catalogue(language).gettext(name)), set()).add(code)
    return {name: codes.pop() for name, codes in meanings.items() if len(codes) == 1}


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)

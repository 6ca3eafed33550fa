"""Tells which Windows code page a file is in, where that can be told for sure."""

import re
import unicodedata
from contextlib import suppress
from itertools import pairwise

from django.utils.translation import gettext_lazy as _

CODE_PAGES = {
    "cp1252": _("Western"),
    "cp1250": _("Central European"),
    "cp1253": _("Greek"),
    "cp1251": _("Cyrillic"),
}
SAMPLE_WORDS = 6
_ORDINARY_MARKS = set("\u00a0’‘“”„–—…«»°€§·№ºª")


def readings(content: bytes) -> dict[str, str]:
    """The text in each code page that gives real words. More than one means that someone must choose."""
    decoded: dict[str, str] = {}
    for code_page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            if (text := content.decode(code_page)) not in decoded.values():
                decoded[code_page] = text
    plausible = {page: text for page, text in decoded.items() if all(map(_is_word, _words(text)))}
    return plausible or decoded


def is_certain(found: dict[str, str]) -> bool:
    return len(found) == 1 and all(_is_word(word) for text in found.values() for word in _words(text))


def samples(found: dict[str, str]) -> dict[str, str]:
    """For each reading, a few of the words in which it differs from the others."""
    words = {page: _words(text) for page, text in found.items()}
    shared = set.intersection(*map(set, words.values())) if len(words) > 1 else set()
    return {
        page: ", ".join([word for word in each if word not in shared][:SAMPLE_WORDS])
        for page, each in words.items()
    }


def _words(text: str) -> list[str]:
    spaced = text.translate(dict.fromkeys(map(ord, _ORDINARY_MARKS), " "))
    return list(
        dict.fromkeys(word for word in re.split(r"[\x00-@\[-`{-\x7f]+", spaced) if not word.isascii())
    )


def _is_word(word: str) -> bool:
    if not word.isalpha():
        return False
    scripts = {unicodedata.name(letter).split()[0] for letter in word}
    if len(scripts) > 1:
        return False
    if scripts == {"LATIN"}:
        # Greek and Cyrillic read as Latin give words of accented letters alone.
        has_stray_capital = any(
            one.islower() and two.isupper() and not two.isascii() for one, two in pairwise(word)
        )
        return (len(word) < 4 or any(letter.isascii() for letter in word)) and not has_stray_capital
    accents = sum("TONOS" in unicodedata.name(letter) for letter in word)
    has_odd_case = re.search("lU", "".join("U" if letter.isupper() else "l" for letter in word))
    return accents <= 1 and "ς" not in word[:-1] and not word.endswith("σ") and not has_odd_case

"""Detects the code page of a file, where that can be done with certainty."""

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
    "cp1257": _("Baltic"),
    "iso8859-15": _("Western"),
    "iso8859-2": _("Central European"),
    "iso8859-7": _("Greek"),
    "iso8859-5": _("Cyrillic"),
    "iso8859-13": _("Baltic"),
    "iso8859-4": _("Baltic"),
    "iso8859-3": _("Maltese"),
    "iso8859-16": _("Romanian"),
}
# Any other code page is offered only if it gives as few misspelt words as the best one.
_COMMON = ("cp1252", "cp1250", "cp1253", "cp1251")
# The letters beyond A to Z of each language that these code pages serve.
_ALPHABETS = [
    set(letters)
    for letters in re.findall(
        r"\w+",
        """áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž æøåé äöüßé áéíñóúü äöõüšž äöåéšž àâæçéèêëîïôœùûüÿ čćđšž áéíóöőúüű
        àèéìíòóùú ąčęėįšųūž āčēģīķļņšūž àċèġħìòùż ąćęłńóśźż áàâãçéêíóôõú ăâîșțşţ áðéíóúýþæö àçèéíïòóúü
        абвгдежзийклмнопрстуфхцчшщъыьэюяё абвгґдеєжзиіїйклмнопрстуфхцчшщьюя абвгдђѓежзѕијклљмнњопрстћќуфхцчџш
        αάβγδεέζηήθιίϊΐκλμνξοόπρσςτυύϋΰφχψωώ""",
    )
]
SAMPLE_WORDS = 6
_ORDINARY_MARKS = set("\u00a0’‘“”„–—…«»°€§·№ºª")


def readings(content: bytes) -> dict[str, str]:
    """The text in each code page that gives real words. More than one means that someone must choose."""
    decoded: dict[str, str] = {}
    for code_page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            text = content.decode(code_page)
            # No text has these control characters. The Windows code pages have letters in their place.
            if text not in decoded.values() and not re.search("[\x80-\x9f]", text):
                decoded[code_page] = text
    plausible = {page: text for page, text in decoded.items() if all(map(_is_word, _words(text)))}
    if not plausible:
        return decoded
    misspelt = {page: sum(map(_is_misspelt, _words(text))) for page, text in plausible.items()}
    fewest = min(misspelt.values())
    offered = [page for page in plausible if page in _COMMON or misspelt[page] == fewest]
    if not set(offered) & set(_COMMON):
        # A sign such as ® or ² in a common code page is a letter in a rare one, so a rare page is never certain.
        offered += [page for page in decoded if page in _COMMON]
    return {page: decoded[page] for page in offered}


def is_certain(found: dict[str, str]) -> bool:
    if len(found) != 1:
        return False
    (text,) = found.values()
    return all(_is_word(word) for word in _words(text))


def samples(found: dict[str, str]) -> dict[str, str]:
    """Returns, for each reading, a few of the words in which it differs from the others."""
    words = {page: _non_ascii_words(text) for page, text in found.items()}
    shared: set[str] = set()
    if len(words) > 1:
        shared = set.intersection(*map(set, words.values()))
    examples = {}
    for page, page_words in words.items():
        differing = [word for word in page_words if word not in shared]
        examples[page] = ", ".join(differing[:SAMPLE_WORDS])
    return examples


def _words(text: str) -> list[str]:
    return _non_ascii_words(text.translate(dict.fromkeys(map(ord, _ORDINARY_MARKS), " ")))


def _non_ascii_words(text: str) -> list[str]:
    # The text is split at every ASCII character that is not a letter.
    return list(dict.fromkeys(word for word in re.split(r"[\x00-@\[-`{-\x7f]+", text) if not word.isascii()))


def _is_misspelt(word: str) -> bool:
    """A word is misspelt if no single language has all its letters."""
    letters = {letter for letter in word.lower() if not letter.isascii()}
    return not any(letters <= alphabet for alphabet in _ALPHABETS)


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
    has_odd_case = any(not one.isupper() and two.isupper() for one, two in pairwise(word))
    return accents <= 1 and "ς" not in word[:-1] and not word.endswith("σ") and not has_odd_case

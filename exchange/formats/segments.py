"""Fits a text into two SMS segments: 306 characters of the GSM alphabet, or 134 of any other."""

import string
import unicodedata
from collections.abc import Callable

_GSM = frozenset(
    string.ascii_letters
    + string.digits
    + " \n@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ!\"#¤%&'()*+,-./:;<=>?¡ÄÖÑÜ§¿äöñüà"
)
# Each of these characters takes two places in a segment.
_GSM_EXTENDED = frozenset("^{}\\[~]|€")
_PLAIN_MARKS = str.maketrans(
    {"’": "'", "‘": "'", "“": '"', "”": '"', "–": "-", "—": "-", "\u00a0": " ", "œ": "oe"}
)
LONGEST_PART = 120


def fits(text: str) -> bool:
    # A character that takes two places is never divided between segments, which can cost one more place.
    if set(text) <= _GSM | _GSM_EXTENDED:
        places = len(text) + sum(letter in _GSM_EXTENDED for letter in text)
        limit = 306
    else:
        places = len(text.encode("utf-16-le")) // 2
        limit = 134
    if places > len(text):
        places += 1
    return places <= limit


def shortened_to_fit(write: Callable[[int], str]) -> str | None:
    """Returns the longest version of the text that fits, or None if even the shortest is too long.

    `write` takes a length, and makes the text with each of its free parts cut to that length.
    """
    for length in range(LONGEST_PART, 4, -1):
        for text in (write(length), _in_gsm_letters(write(length))):
            if fits(text):
                return text
    return None


def cut(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1].rstrip() + "."


def _in_gsm_letters(text: str) -> str:
    """Removes from Latin letters the accents that the GSM alphabet lacks."""
    letters = []
    for letter in text.translate(_PLAIN_MARKS):
        plain = unicodedata.normalize("NFD", letter)[0]
        letters.append(plain if letter not in _GSM and plain.isascii() else letter)
    return "".join(letters)

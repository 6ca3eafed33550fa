"""Scores how well a typed word matches a listed word. Both are folded. The rules suit all five languages."""

from collections.abc import Container

EXACT = 1.0
INFLECTED = 0.9
IN_COMPOUND = 0.7
MISTYPED = 0.65
UNFINISHED = 0.6

_ENDINGS = frozenset(
    """s es ed d ing y e en er ern n em t te ten ung ungen x a o as os ee ees ado ada ados adas ant ment ation
    α ασ εσ η ησ ι ια ιου ιων ο οι οσ ου ουσ ων εισ εων εωσ τα τοσ των""".split()  # noqa: SIM905
)


def likeness(typed: str, listed: str, known: Container[str]) -> float:
    """Returns a score from 0 to 1. A word in `known`, the list's own words, never counts as a typing mistake."""
    if typed == listed:
        return EXACT
    if len(listed) < 4:
        return INFLECTED if typed in (f"{listed}s", f"{listed}x") else 0
    if typed[:3] == listed[:3] and _stems(typed) & _stems(listed):
        return INFLECTED
    if len(typed) > len(listed) + 2 and listed[:4] in typed and _is_in_compound(typed, listed, known):
        return IN_COMPOUND
    if typed not in known and len(typed) > 3 and _differs_by_one_slip(typed, listed):
        return MISTYPED
    return 0


def _stems(word: str) -> set[str]:
    stems = {word[:length] for length in range(4, len(word)) if word[length:] in _ENDINGS}
    return stems | {word}


def _is_in_compound(typed: str, listed: str, known: Container[str]) -> bool:
    before, found, after = typed.partition(listed)
    if not found or len(before) in (1, 2):
        return False
    if after in _ENDINGS:
        after = ""
    # Short words also turn up by chance, as in "terrain" and "firewall".
    if len(listed) == 4:
        return (len(before) > 3 and not after) or (before + after) in known
    return len(after) not in (1, 2)


def _differs_by_one_slip(typed: str, listed: str) -> bool:
    """Whether one letter is missing, added or wrong, or two letters have changed places."""
    if abs(len(typed) - len(listed)) > 1:
        return False
    same = 0
    while same < min(len(typed), len(listed)) and typed[same] == listed[same]:
        same += 1
    one = typed[same:]
    other = listed[same:]
    if one[:2] == other[:2][::-1] and one[2:] == other[2:]:
        return True
    # In a short word, one different letter often makes another real word: floor, flood.
    if len(listed) > 5 and one[1:] == other[1:]:
        return True
    return same > 0 and len(listed) > 4 and (one == other[1:] or one[1:] == other)

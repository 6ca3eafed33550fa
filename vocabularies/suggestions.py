"""Suggests the hazard terms that a text contains or starts to spell. A suggestion never sets a report's code."""

import re
from functools import lru_cache
from typing import NamedTuple

from typed_values.text import LINE_LIMIT, fold
from vocabularies import word_forms
from vocabularies.models import Hazard

WORD_LIMIT = 40


def _words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


_SMALL_WORDS = frozenset(
    _words_in(
        """a an the of on in at to by for and with der die das des den dem ein eine im am auf von mit und durch bei
        de del el la los las un una en por con y al le les du d l au aux par sur et à
        ο η το οι τα του της των τον την σε στο στη στην από με και για"""
    )
)
# Many terms end in one of these. The rest of such a term, as in "railway", names its subject.
_EMPTY_WORDS = frozenset(
    _words_in(
        """event issue hazard incident risk service problem störung gefahr vorfall problema incidencia incidente peligro
        riesgo servicio problème danger risque πρόβλημα ζήτημα κίνδυνος περιστατικό συμβάν"""
    )
)
# These terms fit almost any text, so every other term comes first.
_VAGUE_TERMS = frozenset(
    [
        *_words_in("accident catastrophe crisis danger disaster emergency hazard other search test threat"),
        *["take action", "safety issue", "security issue", "weather issue", "utility issue"],
    ]
)
# The weight of a match, by the kind of phrase that matched.
_NAME = 1.0
_SYNONYM = 0.95
_SUBJECT = 0.55
_VAGUE = 0.4


class Phrase(NamedTuple):
    hazard: int
    words: tuple[str, ...]
    weight: float


class Entry(NamedTuple):
    hazard: int
    term: str
    names: tuple[str, ...]
    synonyms: tuple[str, ...]


def suggest_hazards(text: str, *, limit: int = 8) -> list[Hazard]:
    """Returns the hazards that fit the text, best first."""
    hazards = {hazard.pk: hazard for hazard in Hazard.objects.filter(retired=False)}
    entries = []
    for pk, hazard in hazards.items():
        names = (*hazard.names, *hazard.accepted_wordings, hazard.code or "")
        entries.append(Entry(pk, hazard.term, names, tuple(hazard.all_synonyms)))
    scores = _index(tuple(entries)).scores(text[:LINE_LIMIT])
    ranked = sorted(scores, key=lambda pk: (-scores[pk], len(hazards[pk].term), hazards[pk].term))
    return [hazards[pk] for pk in ranked[:limit]]


class Index:
    def __init__(self, entries: tuple[Entry, ...]) -> None:
        self._phrases_with: dict[str, set[Phrase]] = {}
        for entry in entries:
            for phrase in _phrases_of(entry):
                for word in phrase.words:
                    self._phrases_with.setdefault(word, set()).add(phrase)

    def scores(self, text: str) -> dict[int, float]:
        every_word = _words_in(text)[:WORD_LIMIT]
        typed = [word for word in every_word if word not in _SMALL_WORDS] or every_word
        matches = self._matches(typed)
        candidates: set[Phrase] = set()
        for word in matches:
            candidates.update(self._phrases_with[word])
        scores: dict[int, float] = {}
        for phrase in candidates:
            if score := _score(phrase, matches, len(typed)):
                scores[phrase.hazard] = max(score, scores.get(phrase.hazard, 0))
        return scores

    def _matches(self, typed: list[str]) -> dict[str, tuple[float, set[int]]]:
        """Maps each listed word that was typed to how well it matches and to its places in the text."""
        matches: dict[str, tuple[float, set[int]]] = {}
        for place, word in enumerate(typed):
            # One word may have been typed as two.
            joined = "".join(typed[place : place + 2])
            if joined != word and joined in self._phrases_with:
                matches[joined] = (word_forms.EXACT, {place, place + 1})
            # Within a longer text, a short word is more likely to be complete.
            may_be_unfinished = place == len(typed) - 1 and (len(typed) < 3 or len(word) > 4)
            for listed in self._phrases_with:
                likeness = word_forms.likeness(word, listed, self._phrases_with)
                if not likeness and may_be_unfinished and listed.startswith(word):
                    likeness = word_forms.UNFINISHED
                best_so_far = matches[listed][0] if listed in matches else 0
                if likeness > best_so_far:
                    matches[listed] = (likeness, {place})
        return matches


@lru_cache(maxsize=1)
def _index(entries: tuple[Entry, ...]) -> Index:
    """The cache's key is the whole list, so the index is built again whenever the list changes."""
    return Index(entries)


def _phrases_of(entry: Entry) -> list[Phrase]:
    phrases = []
    for texts, weight in ((entry.names, _NAME), (entry.synonyms, _SYNONYM)):
        if entry.term in _VAGUE_TERMS:
            weight = _VAGUE
        for text in texts:
            words = tuple(word for word in _words_in(text) if word not in _SMALL_WORDS)
            phrases.append(Phrase(entry.hazard, words, weight))
            if len(words) == 2:
                phrases.append(Phrase(entry.hazard, ("".join(words),), weight * 0.99))
            subject = tuple(word for word in words if word not in _EMPTY_WORDS)
            phrases.append(Phrase(entry.hazard, subject, weight * _SUBJECT))
    return phrases


def _score(phrase: Phrase, matches: dict[str, tuple[float, set[int]]], typed_count: int) -> float:
    found = [matches[word] for word in phrase.words if word in matches]
    likeness = min(each for each, _places in found)
    places: set[int] = set()
    for _likeness, word_places in found:
        places.update(word_places)
    is_whole_text = len(places) == typed_count
    if len(found) < len(phrase.words):
        # The text is a part of the phrase, as "flood" is of "flash flood".
        if is_whole_text and likeness != word_forms.IN_COMPOUND:
            return 0.5 * likeness * phrase.weight * (1 + len(found) / len(phrase.words))
        return 0
    words_between = max(places) - min(places) + 1 - len(places)
    if words_between > 3:
        return 0
    # A phrase scores higher if it covers more of the text, and if it is near the start.
    extent = 1 + 0.3 * (len(places) - 1) + is_whole_text - 0.15 * words_between - 0.002 * min(places)
    return likeness * phrase.weight * extent

"""Search by folded words. Folding happens here, not in the database, so both engines find the same."""

import re
from contextlib import suppress

from django.db.models import Q

from incidents import search_index
from incidents.ids import parse_id, without_letter
from incidents.models import Report
from incidents.table import FIELDS, Kind
from typed_values import Refused
from typed_values.text import fold

_SEARCHED = [name for name, field in FIELDS.items() if field.kind in (Kind.LINE, Kind.NARRATIVE, Kind.HAZARD)]


def with_words_of(report: Report, words: str) -> str:
    """Adds the report's words to the existing search words, without repeats."""
    species = [group["species"] for group in (report.animals or {}).get("groups", [])]
    texts = [report.incident_id, report.hazard_code, *map(report.value, _SEARCHED), *species]
    texts += report.hazard_names.values()
    texts += [f"{file['name']} {file['caption']}" for file in report.files]
    return " ".join(dict.fromkeys([*words.split(), *_words(" ".join(filter(None, texts)))]))


def matching(text: str) -> Q:
    """Selects the incident with this ID, or the incidents that have every word, whole or inside a longer word."""
    with suppress(Refused):
        return Q(incident=without_letter(parse_id(text)))
    words = _words(text)
    if not words:
        return Q(pk=None)
    condition = Q(*(Q(search__words__contains=word) for word in words))
    keys = search_index.candidates(words)
    if keys is None:
        return condition
    return condition & Q(pk__in=keys)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))

"""Finds list entries from what people type."""

import re
from functools import lru_cache

from django.utils.translation import gettext as _

from compiled_queries import first_where
from typed_values import Refused
from typed_values.text import parse_line, quoted, squash
from vocabularies.languages import SOURCE_LANGUAGE, current_language
from vocabularies.models import Hazard, Sector
from vocabularies.suggestions import suggest_hazards

# For the lists' own names, which are compared again and again.
_key_of = lru_cache(maxsize=20_000)(squash)


def parse_sector(raw: object, *, even_retired: bool = False) -> str:
    """The code of the sector that a code or a name stands for."""
    key = squash(parse_line(raw))
    found = [
        sector.code
        for sector in Sector.objects.filter(retired__in=[False, even_retired])
        if key and key in map(_key_of, _spellings(sector))
    ]
    if len(found) == 1:
        return found[0]
    if found:
        message = _("%(typed)s could be any of these sectors: %(codes)s.")
        raise Refused(message % {"typed": quoted(raw), "codes": ", ".join(found)})
    message = _("%(typed)s is not in the sector list. Use a code such as drinking-water.suppliers.")
    raise Refused(message % {"typed": quoted(raw)})


def parse_hazard(raw: object) -> str:
    """Free text, except that a code or a listed term takes the list's wording."""
    text = parse_line(raw)
    # As the sheet prints it.
    text = re.sub(r"(?i)(?<=\w) \(OET-[0-9]{3}\)$", "", text)
    if code := hazard_code_in(text):
        hazard = Hazard.objects.filter(code=code).first()
        if hazard is None:
            message = _("%(typed)s is not a code in the hazard list. Type the hazard's name instead.")
            raise Refused(message % {"typed": quoted(raw)})
        return hazard.term
    hazard = find_hazard(text)
    is_name = hazard and squash(text) in map(_key_of, hazard.names)
    return hazard.term if hazard and is_name and not is_doubtful(text) else text


def is_doubtful(text: str) -> bool:
    """A question mark, which in Greek is a semicolon, must not get lost in the list's wording."""
    return "?" in text or text.endswith(";")


def listed_term(text: str) -> str:
    """The list's term for its name in the reader's language. Any other text stays as it is."""
    if current_language() == SOURCE_LANGUAGE or not text:
        return text
    return next((hazard.term for hazard in Hazard.objects.all() if str(hazard) == text), text)


def reader_term(text: str) -> str:
    """The reverse of `listed_term`."""
    if current_language() == SOURCE_LANGUAGE or not text:
        return text
    return str(Hazard.objects.filter(term=text).first() or text)


def hazard_code_in(text: str) -> str | None:
    code = re.fullmatch(r"oet([0-9]{1,4})", squash(text))
    return f"OET-{int(code[1]):03}" if code else None


def find_hazard(text: str) -> Hazard | None:
    """The entry whose name this is in any language, or whose older wording."""
    if exact := first_where(Hazard, term=text):
        return exact
    hazards, key = list(Hazard.objects.all()), squash(text)
    present = (hazard for hazard in hazards if _key_of(hazard.term) == key)
    other = (hazard for hazard in hazards if key in map(_key_of, (*hazard.accepted_wordings, *hazard.names)))
    return next(present, None) or next(other, None)


def suggest_hazard(text: str) -> str | None:
    """The best of the suggestions, by its name in the reader's language."""
    return next(map(str, suggest_hazards(text, limit=1)), None)


def terms_by_synonym() -> dict[str, Hazard]:
    """The term under which each squashed text is counted. A synonym of two terms is counted under neither."""
    hazards = list(Hazard.objects.filter(retired=False))
    meanings: dict[str, set[Hazard]] = {}
    for hazard in hazards:
        for synonym in hazard.all_synonyms:
            meanings.setdefault(_key_of(synonym), set()).add(hazard)
    terms = {key: found.pop() for key, found in meanings.items() if len(found) == 1}
    # A report may be older than the entry whose name it has.
    for hazard in hazards:
        terms |= {_key_of(name): hazard for name in (*hazard.accepted_wordings, *hazard.names)}
    terms |= {_key_of(hazard.term): hazard for hazard in hazards}
    terms.pop("", None)
    return terms


def _spellings(sector: Sector) -> list[str]:
    return [
        name
        for code in {SOURCE_LANGUAGE, current_language()}
        for name in (
            sector.code,
            sector.name_in(code),
            sector.text("entity_type", code),
            sector.group_in(code),
        )
    ]

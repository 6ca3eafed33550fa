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

# The names in the lists are compared many times, so their squashed forms are cached.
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
    # Remove the code that the sheet prints after the term, as in "earthquake (OET-069)".
    text = re.sub(r"(?i)(?<=\w) \(OET-[0-9]{3}\)$", "", text)
    if code := hazard_code_in(text):
        hazard = Hazard.objects.filter(code=code).first()
        if hazard is None:
            message = _("%(typed)s is not a code in the hazard list. Type the hazard's name instead.")
            raise Refused(message % {"typed": quoted(raw)})
        return hazard.term
    hazard = find_hazard(text)
    if hazard is None or is_doubtful(text):
        return text
    if squash(text) in map(_key_of, hazard.names):
        return hazard.term
    return text


def is_doubtful(text: str) -> bool:
    """Whether the text has a question mark (";" in Greek). Replacing it with the listed term would lose the doubt."""
    return "?" in text or text.endswith(";")


def listed_term(text: str) -> str:
    """Turns a hazard's name in the reader's language into its English term. Any other text stays as it is."""
    if current_language() == SOURCE_LANGUAGE or not text:
        return text
    for hazard in Hazard.objects.all():
        if str(hazard) == text:
            return hazard.term
    return text


def reader_term(text: str) -> str:
    """Turns a hazard's English term into its name in the reader's language. Any other text stays as it is."""
    if current_language() == SOURCE_LANGUAGE or not text:
        return text
    return str(Hazard.objects.filter(term=text).first() or text)


def hazard_code_in(text: str) -> str | None:
    code = re.fullmatch(r"oet([0-9]{1,4})", squash(text))
    return f"OET-{int(code[1]):03}" if code else None


def find_hazard(text: str) -> Hazard | None:
    """Finds the hazard that has this name in any language, or as an older or accepted wording."""
    if exact := first_where(Hazard, term=text):
        return exact
    hazards = list(Hazard.objects.all())
    key = squash(text)
    for hazard in hazards:
        if _key_of(hazard.term) == key:
            return hazard
    for hazard in hazards:
        if key in map(_key_of, (*hazard.accepted_wordings, *hazard.names)):
            return hazard
    return None


def suggest_hazard(text: str) -> str | None:
    """Returns the name of the best suggestion, in the reader's language."""
    return next(map(str, suggest_hazards(text, limit=1)), None)


def terms_by_synonym() -> dict[str, Hazard]:
    """Maps each squashed text to the hazard under which it is counted. A synonym of two hazards is left out."""
    hazards = list(Hazard.objects.filter(retired=False))
    meanings: dict[str, set[Hazard]] = {}
    for hazard in hazards:
        for synonym in hazard.all_synonyms:
            meanings.setdefault(_key_of(synonym), set()).add(hazard)
    terms = {key: found.pop() for key, found in meanings.items() if len(found) == 1}
    # Names count too, because a report may have used a name before the list had it.
    for hazard in hazards:
        terms |= {_key_of(name): hazard for name in (*hazard.accepted_wordings, *hazard.names)}
    terms |= {_key_of(hazard.term): hazard for hazard in hazards}
    terms.pop("", None)
    return terms


def _spellings(sector: Sector) -> list[str]:
    names = []
    for language in {SOURCE_LANGUAGE, current_language()}:
        names += [
            sector.code,
            sector.name_in(language),
            sector.text("entity_type", language),
            sector.group_in(language),
        ]
    return names

"""Finds list entries from what people type."""

import difflib
import re

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import parse_line, quoted, squash
from vocabularies.models import Hazard, Sector


def parse_sector(raw: object, *, even_retired: bool = False) -> str:
    """The code of the sector that a code or a name stands for."""
    key = squash(parse_line(raw))
    found = [
        sector.code
        for sector in Sector.objects.filter(retired__in=[False, even_retired])
        if key and key in map(squash, (sector.code, str(sector), sector.entity_type, sector.group))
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
    return hazard.term if hazard and squash(hazard.term) == squash(text) and "?" not in text else text


def hazard_code_in(text: str) -> str | None:
    code = re.fullmatch(r"oet([0-9]{1,4})", squash(text))
    return f"OET-{int(code[1]):03}" if code else None


def find_hazard(text: str) -> Hazard | None:
    """The entry whose present or older wording this is."""
    if exact := Hazard.objects.filter(term=text).first():
        return exact
    hazards, key = list(Hazard.objects.all()), squash(text)
    present = (hazard for hazard in hazards if squash(hazard.term) == key)
    former = (hazard for hazard in hazards if key in map(squash, hazard.wordings))
    return next(present, None) or next(former, None)


def suggest_hazard(text: str) -> str | None:
    """The accepted term for an everyday word or a slip of the finger."""
    terms = {
        squash(spelling): hazard.term
        for hazard in Hazard.objects.filter(retired=False)
        for spelling in (*hazard.synonyms, hazard.term)
    }
    close = difflib.get_close_matches(squash(text), terms, n=1, cutoff=0.85)
    return terms[close[0]] if close else None

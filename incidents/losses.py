"""Parsers for the two fields with a structure of their own: human losses and affected animals."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.everyday import means_unknown
from typed_values.numbers import parse_count
from typed_values.text import is_blank, parse_line, quoted
from vocabularies.languages import labelled
from vocabularies.scales import ANIMAL_COUNTS, ANIMAL_STATUS, HUMAN_COUNTS, HUMAN_LOSS_STATUS, Scale

GROUP_LIMIT = 100


def parse_human_losses(raw: object, country: str | None = None) -> dict[str, Any]:
    parts = _parts(raw)
    typed_status = parts.pop("status", None)
    counts = _counts(parts, HUMAN_COUNTS, country)
    status = _status(typed_status, HUMAN_LOSS_STATUS, has_numbers=bool(counts))
    if status == "counted" and not counts:
        raise Refused(_("Give at least one number, or choose Unknown."))
    return {"status": status, **counts}


def parse_animals(raw: object, country: str | None = None) -> dict[str, Any]:
    parts = _parts(raw)
    typed_status = parts.pop("status", None)
    groups = parts.pop("groups", None) or []
    if parts or not isinstance(groups, list) or not all(isinstance(group, Mapping) for group in groups):
        raise Refused(_("Give a status and a list of groups, each with a species and its counts."))
    if len(groups) > GROUP_LIMIT:
        raise Refused(_("Give at most %(limit)s groups of animals.") % {"limit": GROUP_LIMIT})
    status = _status(typed_status, ANIMAL_STATUS, has_numbers=bool(groups))
    if status != "counted":
        return {"status": status}
    if not groups:
        raise Refused(_("Give a species and at least one number, or choose Unknown."))
    return {"status": status, "groups": [_animal_group(dict(group), country) for group in groups]}


def _parts(raw: object) -> dict[str, Any]:
    return dict(raw) if isinstance(raw, Mapping) else {"status": raw}


def _status(raw: object, scale: Scale, *, has_numbers: bool) -> str:
    if is_blank(raw) and not has_numbers:
        choices = ", ".join(level.value for level in scale)
        raise Refused(_("Give a status: %(choices)s.") % {"choices": choices})
    status = "counted" if is_blank(raw) else scale.parse(raw)
    if has_numbers and status != "counted":
        raise Refused(_("Numbers go with the status “counted”. Choose that, or remove the numbers."))
    return status


def _counts(parts: Mapping[str, object], scale: Scale, country: str | None) -> dict[str, int]:
    """Leaves out empty counts, because an unknown number is not the same as zero."""
    counts = {}
    problems = []
    for name, raw in parts.items():
        level = scale[scale.parse(name)]
        try:
            if not is_blank(raw) and not means_unknown(raw):
                counts[level.value] = parse_count(raw, country)
        except Refused as refusal:
            problems.append(labelled(level.label, refusal))
    if problems:
        raise Refused(" ".join(problems))
    return counts


def _animal_group(parts: dict[str, object], country: str | None) -> dict[str, Any]:
    typed_species = parts.pop("species", None)
    if is_blank(typed_species):
        raise Refused(_("Name the species of each group, such as cattle."))
    species = parse_line(typed_species)
    counts = _counts(parts, ANIMAL_COUNTS, country)
    if not counts:
        raise Refused(_("Give at least one number for %(species)s.") % {"species": quoted(species)})
    return {"species": species, **counts}

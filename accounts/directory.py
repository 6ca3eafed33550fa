"""Finds organisations from what people type."""

import re

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Organisation
from compiled_queries import rows_where
from typed_values import Refused
from typed_values.text import fold, quoted, split_list, squash
from vocabularies.languages import sort_key


def parse_organisations(raw: object) -> list[str]:
    """Returns the codes of the organisations that were named, by code or by whole name."""
    typed = list(dict.fromkeys(split_list(raw)))
    possible_codes = [item.upper() for item in typed[:1000]]
    stored_codes = {organisation.code for organisation in rows_where(Organisation, code__in=possible_codes)}
    codes = []
    for item in typed:
        if item.upper() in stored_codes:
            codes.append(item.upper())
        else:
            codes.extend(_look_up(item))
    return list(dict.fromkeys(codes))


def search_organisations(
    text: str, *, among: QuerySet[Organisation] | None = None, limit: int = 10
) -> list[Organisation]:
    words = fold(text).split()
    if among is None:
        among = Organisation.objects.all()
    matching_names = {}
    for code, name in among.values_list("code", "name"):
        if all(word in fold(f"{code} {name}") for word in words):
            matching_names[code] = name
    codes = sorted(matching_names, key=lambda code: sort_key(matching_names[code]))
    return sorted(Organisation.objects.filter(code__in=codes[:limit]), key=sort_key)


def _look_up(text: str) -> list[str]:
    names = dict(Organisation.objects.values_list("code", "name"))
    named = [code for code, name in names.items() if squash(name) == squash(text)]
    if len(named) > 1:
        message = _("%(typed)s could be any of %(codes)s. Give the code.")
        raise Refused(message % {"typed": quoted(text), "codes": ", ".join(named)})
    codes = named or re.split(r"[ /]+", text.upper())
    if not all(code in names for code in codes):
        message = _("%(typed)s is not an organisation here. Give its code or its whole name.")
        raise Refused(message % {"typed": quoted(text)})
    return codes

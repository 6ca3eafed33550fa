"""The roles of a scenario, and whom an inject or an objective is for."""

from collections.abc import Collection, Iterable, Mapping

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.directory import parse_organisations
from accounts.models import Kind, Organisation
from typed_values import Refused
from typed_values.text import quoted, split_list, squash
from vocabularies.scales import Scale

# For each role, the codes of the organisations that play it.
Cast = dict[str, list[str]]

AUDIENCE_LIMIT = 200
GROUPS = {"everyone": _("Everyone"), "operators": _("The operators"), "authorities": _("The authorities")}
ROLES = {
    "railway": _("Railway"),
    "grid": _("Power grid"),
    "water": _("Water supply"),
    "hospital": _("Hospital"),
    "fire_control": _("Fire control"),
    "health": _("Ambulance control"),
    "police": _("Police"),
    "centre": _("Coordination centre"),
}
# In an audience, a role starts with this prefix, because GRID or POLICE may also be an organisation's code.
PREFIX = "role:"
_SCALE = Scale.of(ROLES.items())
_BY_SECTOR = {
    "transport.rail.": "railway",
    "energy.electricity.": "grid",
    "drinking-water.": "water",
    "health.": "hospital",
}
_BY_CATEGORY = {"fire_service": "fire_control", "medical": "health", "police": "police"}


def is_among(organisation: Organisation, audience: list[str], cast: Cast | None = None) -> bool:
    group = "operators" if organisation.kind == Kind.OPERATOR else "authorities"
    played = [PREFIX + role for role, codes in (cast or {}).items() if organisation.code in codes]
    return bool({"everyone", group, organisation.code, *played} & set(audience))


def roles_in(audience: Iterable[str]) -> list[str]:
    return [each.removeprefix(PREFIX) for each in audience if each.startswith(PREFIX)]


def in_words(audience: Iterable[str]) -> str:
    names = GROUPS | {PREFIX + role: label for role, label in ROLES.items()}
    return ", ".join(str(names.get(each, each)) for each in audience)


def fitting_role(organisation: Organisation) -> str | None:
    if not organisation.is_operator:
        return _BY_CATEGORY.get(organisation.category, "centre")
    for start, role in _BY_SECTOR.items():
        if (organisation.sector_id or "").startswith(start):
            return role
    return None


def cast_for(participants: Iterable[Organisation], given: Cast | None = None) -> Cast:
    """Gives each participant without a role the role that fits it, unless that role was given to others."""
    given = given or {}
    cast = {role: list(codes) for role, codes in given.items()}
    named: set[str] = set()
    for codes in given.values():
        named.update(codes)
    for organisation in participants:
        role = fitting_role(organisation)
        if role and role not in given and organisation.code not in named:
            cast.setdefault(role, []).append(organisation.code)
    return cast


def parse_role(raw: object) -> str:
    return "fire_control" if squash(str(raw)) == "fire" else _SCALE.parse(raw)


def parse_cast(raw: object, participants: Collection[str]) -> Cast:
    if not isinstance(raw, Mapping):
        raise Refused(gettext("Give an object with these keys: %(keys)s.") % {"keys": ", ".join(ROLES)})
    cast: Cast = {}
    for raw_role, raw_codes in raw.items():
        role = parse_role(raw_role)
        cast[role] = parse_organisations(raw_codes) if raw_codes else []
    outsiders: list[str] = []
    for codes in cast.values():
        outsiders += [code for code in codes if code not in participants]
    if outsiders:
        raise Refused(
            gettext("Not taking part in this exercise: %(codes)s.") % {"codes": ", ".join(outsiders)}
        )
    return cast


def parse_audience(raw: object) -> list[str]:
    typed = split_list(raw)[:AUDIENCE_LIMIT]
    codes = set(
        Organisation.objects.filter(pk__in=[each.upper() for each in typed]).values_list("pk", flat=True)
    )
    audience = []
    for each in typed or [str(raw)]:
        word = each.lower()
        if word in GROUPS:
            audience.append(word)
        elif each.upper() in codes:
            audience.append(each.upper())
        elif word.startswith(PREFIX) or word in ROLES:
            audience.append(PREFIX + parse_role(word.removeprefix(PREFIX)))
        else:
            message = gettext(
                "%(typed)s is not everyone, operators, authorities, a role or an organisation's code."
            )
            raise Refused(message % {"typed": quoted(each.upper())})
    return list(dict.fromkeys(audience))

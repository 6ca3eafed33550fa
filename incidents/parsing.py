"""Which parser reads which kind of field."""

from collections.abc import Callable
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from accounts.directory import parse_organisations
from accounts.models import Organisation
from incidents.ids import parse_id
from incidents.losses import parse_animals, parse_human_losses
from incidents.table import Field, Kind, Rule, Values
from typed_values import Refused, booleans, coordinates, countries, numbers, phones, polygons, text, times
from typed_values.everyday import means_unknown
from typed_values.positions import find_position
from vocabularies.lookups import parse_hazard, parse_sector
from vocabularies.places import find_town

_PARSERS: dict[Kind, Callable[[object], object]] = {
    Kind.BOOLEAN: booleans.parse_boolean,
    Kind.EMAIL: text.parse_email,
    Kind.FLAG: booleans.parse_boolean,
    Kind.HAZARD: parse_hazard,
    Kind.ID: parse_id,
    Kind.LINE: text.parse_line,
    Kind.NARRATIVE: text.parse_narrative,
    Kind.PERCENT: numbers.parse_percent,
    Kind.POLYGON: polygons.parse_polygon,
    Kind.SECTOR: parse_sector,
    Kind.TIME_ZONE: times.parse_time_zone,
}
# These also take the report's country, which decides where a word has two meanings.
_PARSERS_WITH_COUNTRY: dict[Kind, Callable[[object, str | None], object]] = {
    Kind.ANIMALS: parse_animals,
    Kind.COUNT: numbers.parse_count,
    Kind.COUNTRIES: countries.parse_countries,
    Kind.COUNTRY: countries.parse_country,
    Kind.ELEVATION: numbers.parse_elevation,
    Kind.HUMAN_LOSSES: parse_human_losses,
    Kind.LATITUDE: coordinates.parse_latitude,
    Kind.LONGITUDE: coordinates.parse_longitude,
    Kind.RADIUS: numbers.parse_radius,
}
_MAY_BE_UNKNOWN = (Kind.COUNT, Kind.ELEVATION, Kind.PERCENT, Kind.RADIUS, Kind.TIME)
# Parsing other fields depends on these, so they are parsed first.
CONTEXT_FIELDS = ("time_zone", "country")


def parse_field(field: Field, raw: object, *, context: Values, operator: Organisation) -> object:
    """Returns the parsed value, or the field's default for a blank input. Raises Refused."""
    if text.is_blank(raw):
        return operator.time_zone if field.kind is Kind.TIME_ZONE else field.default
    if field.scale:
        return field.scale.parse(raw)
    if field.kind in _MAY_BE_UNKNOWN and means_unknown(raw):
        if Rule.REQUIRED in field.rules:
            raise Refused(_("This is required. If you do not know it, give your best estimate."))
        return None
    country = context["country"] or operator.country
    if field.kind is Kind.TIME:
        return times.parse_time(raw, ZoneInfo(context["time_zone"]), country)
    if field.kind is Kind.PHONE:
        return phones.parse_phone(raw, [operator.country, context["country"]])
    if field.kind is Kind.RECIPIENTS:
        return _parse_recipients(raw, operator)
    if field.kind in _PARSERS_WITH_COUNTRY:
        value = _PARSERS_WITH_COUNTRY[field.value_kind](raw, country)
    else:
        value = _PARSERS[field.value_kind](raw)
    return None if value == [] else value


def position_in(raw: object, country: str | None) -> tuple[str, str] | None:
    """Returns latitude and longitude if the text of one box is a whole position. Raises Refused."""
    if not isinstance(raw, str):
        return None
    return find_position(raw, country, lambda name: find_town(name, country))


def _parse_recipients(raw: object, operator: Organisation) -> list[str]:
    named = [code for code in parse_organisations(raw) if code != operator.code]
    if not named:
        raise Refused(_("Name at least one organisation other than your own."))
    return named

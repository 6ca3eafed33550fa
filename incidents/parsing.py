"""Which parser reads which kind of field."""

from collections.abc import Callable
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from accounts.directory import parse_organisations
from accounts.models import Organisation
from incidents.ids import parse_id
from incidents.losses import parse_animals, parse_human_losses
from incidents.table import Field, Kind, Values
from typed_values import Refused, booleans, coordinates, countries, numbers, phones, polygons, text, times
from vocabularies.lookups import parse_hazard, parse_sector

_PARSERS: dict[Kind, Callable[[object], object]] = {
    Kind.ANIMALS: parse_animals,
    Kind.BOOLEAN: booleans.parse_boolean,
    Kind.COUNT: numbers.parse_count,
    Kind.COUNTRIES: countries.parse_countries,
    Kind.COUNTRY: countries.parse_country,
    Kind.ELEVATION: numbers.parse_elevation,
    Kind.EMAIL: text.parse_email,
    Kind.FLAG: booleans.parse_boolean,
    Kind.HAZARD: parse_hazard,
    Kind.HUMAN_LOSSES: parse_human_losses,
    Kind.ID: parse_id,
    Kind.LATITUDE: coordinates.parse_latitude,
    Kind.LINE: text.parse_line,
    Kind.LONGITUDE: coordinates.parse_longitude,
    Kind.NARRATIVE: text.parse_narrative,
    Kind.PERCENT: numbers.parse_percent,
    Kind.POLYGON: polygons.parse_polygon,
    Kind.RADIUS: numbers.parse_radius,
    Kind.SECTOR: parse_sector,
    Kind.TIME_ZONE: times.parse_time_zone,
}
# Times and telephone numbers are read in the light of these, so they are parsed first.
CONTEXT_FIELDS = ("time_zone", "country")


def parse_field(field: Field, raw: object, *, context: Values, operator: Organisation) -> object:
    """The value, or what the field holds when cleared. Raises Refused."""
    if text.is_blank(raw):
        return operator.time_zone if field.kind is Kind.TIME_ZONE else field.default
    if field.scale:
        return field.scale.parse(raw)
    if field.kind is Kind.TIME:
        return times.parse_time(raw, ZoneInfo(context["time_zone"]))
    if field.kind is Kind.PHONE:
        return phones.parse_phone(raw, [operator.country, context["country"]])
    if field.kind is Kind.RECIPIENTS:
        return _parse_recipients(raw, operator)
    value = _PARSERS[field.value_kind](raw)
    return None if value == [] else value


def _parse_recipients(raw: object, operator: Organisation) -> list[str]:
    named = [code for code in parse_organisations(raw) if code != operator.code]
    if not named:
        raise Refused(_("Name at least one organisation other than your own."))
    return named

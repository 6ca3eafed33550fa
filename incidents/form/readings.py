"""Says how a typed value was read, so that the officer sees a misreading before sending it."""

from collections.abc import Callable
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.humanize.templatetags.humanize import naturaltime
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from incidents.display import describe_polygon
from incidents.table import Field, Kind, Values
from typed_values.countries import country_name
from typed_values.numbers import format_distance, plain
from typed_values.phones import format_phone
from typed_values.polygons import FEW_POINTS, count_points
from vocabularies.languages import labelled
from vocabularies.places import nearest_town
from vocabularies.scales import ANIMAL_COUNTS, HUMAN_COUNTS, Scale

# The reading of a position is shown under the latitude.
KINDS_WITH_READING = {
    Kind.ANIMALS,
    Kind.COUNT,
    Kind.COUNTRIES,
    Kind.COUNTRY,
    Kind.ELEVATION,
    Kind.HUMAN_LOSSES,
    Kind.ID,
    Kind.LATITUDE,
    Kind.PERCENT,
    Kind.PHONE,
    Kind.POLYGON,
    Kind.RADIUS,
    Kind.TIME,
}


def reading_of(field: Field, values: Values) -> str:
    """Returns how a filled, valid field was understood, or "" if there is nothing to say."""
    value = values[field.name]
    if field.kind not in KINDS_WITH_READING:
        return ""
    if field.kind is Kind.LATITUDE:
        return _position(value, values["longitude"], values["country"])
    if value is None:
        return _("Not stated")
    if field.kind is Kind.TIME:
        return _time(value, ZoneInfo(values["time_zone"]))
    if field.kind is Kind.POLYGON:
        return describe_polygon(value) if count_points(value) > FEW_POINTS else ""
    if field.kind is Kind.HUMAN_LOSSES:
        return _counts(value, HUMAN_COUNTS)
    if field.kind is Kind.ANIMALS:
        groups = value.get("groups", [])
        return "; ".join(f"{group['species']} ({_counts(group, ANIMAL_COUNTS)})" for group in groups)
    return str(_WRITERS[field.kind](value))


def _time(moment: datetime, zone: ZoneInfo) -> str:
    local = moment.astimezone(zone)
    day = _("%(weekday)s %(day)s %(month)s %(year)s") % {
        "weekday": format_date(local, "l"),
        "day": local.day,
        "month": format_date(local, "E"),
        "year": local.year,
    }
    city = zone.key.rpartition("/")[2].replace("_", " ")
    from_now = " ".join(naturaltime(moment).split())
    return f"{day}, {local:%H:%M}, {city} ({from_now})"


def _position(latitude: float | None, longitude: float | None, country: str | None) -> str:
    if latitude is None or longitude is None:
        return ""
    north = f"{plain(round(abs(latitude), 5))} {'S' if latitude < 0 else 'N'}"
    east = f"{plain(round(abs(longitude), 5))} {'W' if longitude < 0 else 'E'}"
    nearest = nearest_town(latitude, longitude)
    if nearest is None:
        return f"{north} {east}, " + _("far from any town on the map")
    town, distance = nearest
    name = town.signposted_name
    if town.country != country:
        name += f" ({country_name(town.country)})"
    place = _("%(distance)s km from %(town)s") % {"distance": max(round(distance), 1), "town": name}
    return f"{north} {east}, {place}"


def _grouped(count: int) -> str:
    """Groups the digits with spaces, which no language takes for a decimal mark."""
    return f"{count:,}".replace(",", " ")


def _counts(counts: Values, scale: Scale) -> str:
    stated = [level for level in scale if level.value in counts]
    return ", ".join(labelled(level.label, _grouped(counts[level.value])) for level in stated)


_WRITERS: dict[Kind, Callable[[Any], object]] = {
    Kind.COUNT: _grouped,
    Kind.COUNTRIES: lambda codes: ", ".join(map(country_name, codes)),
    Kind.COUNTRY: country_name,
    Kind.ELEVATION: format_distance,
    Kind.ID: str,
    Kind.PERCENT: lambda percent: f"{plain(percent)} %",
    Kind.PHONE: format_phone,
    Kind.RADIUS: format_distance,
}

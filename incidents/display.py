"""A report's values in words and colours, for the sheet and the change view."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _

from incidents.models import Report
from incidents.table import FIELDS_AND_ATTACHMENTS, Kind
from typed_values.countries import country_name
from typed_values.numbers import format_distance, plain
from typed_values.polygons import (
    FEW_POINTS,
    Geometry,
    Summary,
    format_polygon,
    polygons_of,
    summarise,
)
from typed_values.times import format_local, format_utc
from vocabularies import scales
from vocabularies.languages import labelled
from vocabularies.scales import Colour, Level, Scale

POLYGON_POINTS_PRINTED = FEW_POINTS


@dataclass(frozen=True)
class Part:
    text: str
    colour: Colour | None = None


# A value is shown as lines, each of one or more parts. No lines means not stated.
Lines = list[list[Part]]


def show(report: Report, name: str) -> Lines:
    field = FIELDS_AND_ATTACHMENTS[name]
    if field.kind is Kind.ATTACHMENTS:
        return [[Part(" · ".join(file["name"] for file in report.files))]] if report.files else []
    if field.kind is Kind.POLYGON:
        return [[Part(_describe_summary(report.polygon_summary))]] if report.polygon_summary else []
    value = report.value(name)
    if value is None or value == "":
        return []
    if field.scale:
        return [[_level(field.scale[value])]]
    if field.kind is Kind.HUMAN_LOSSES:
        return _human_losses(value)
    if field.kind is Kind.ANIMALS:
        return _animals(value)
    return [[Part(line)] for line in _text_lines(report, name, field.value_kind, value)]


def as_text(lines: Lines) -> str:
    return "\n".join(", ".join(part.text for part in line) for line in lines)


def format_count(count: int) -> str:
    """Groups the digits with a space, which reads the same in every language."""
    return f"{count:,}".replace(",", "\u00a0") if count > 9999 else str(count)


def format_duration(duration: timedelta) -> str:
    hours, minutes = divmod(round(duration.total_seconds() / 60), 60)
    if hours >= 48:
        return _("%(days)s d %(hours)s h") % {"days": hours // 24, "hours": hours % 24}
    if hours:
        return _("%(hours)s h %(minutes)s min") % {"hours": hours, "minutes": minutes}
    return _("%(minutes)s min") % {"minutes": minutes}


def describe_polygon(geometry: Geometry) -> str:
    return _describe_summary(summarise(geometry))


def _describe_summary(summary: Summary) -> str:
    if summary["geometry"]:
        lines = []
        for rings in polygons_of(summary["geometry"]):
            for index, ring in enumerate(rings):
                text = format_polygon({"type": "Polygon", "coordinates": [ring]})
                if index > 0:
                    text = _("Hole:") + " " + text
                lines.append(text)
        return "\n".join(lines)
    west, south, east, north = (plain(round(degrees, 4)) for degrees in summary["bounds"])
    return _("%(count)s points; latitude %(south)s to %(north)s, longitude %(west)s to %(east)s") % {
        "count": format_count(summary["points"]),
        "south": south,
        "north": north,
        "west": west,
        "east": east,
    }


def _country(code: str) -> str:
    return f"{code} ({country_name(code)})"


def _yes_or_no(value: bool) -> str:
    return _("Yes") if value else _("No")


_FORMATS: dict[Kind, Callable[[Any], str]] = {
    Kind.BOOLEAN: _yes_or_no,
    Kind.COUNT: format_count,
    Kind.COUNTRIES: lambda codes: ", ".join(map(_country, codes)),
    Kind.COUNTRY: _country,
    Kind.ELEVATION: lambda metres: f"{plain(metres)} m",
    Kind.FLAG: _yes_or_no,
    Kind.LATITUDE: plain,
    Kind.LONGITUDE: plain,
    Kind.PERCENT: lambda share: f"{plain(share)}\u00a0%",
    Kind.RADIUS: format_distance,
}


def _text_lines(report: Report, name: str, kind: Kind, value: Any) -> list[str]:
    if kind is Kind.TIME:
        lines = [format_local(value, report.zone), format_utc(value)]
        if name == "restored_at" and report.occurred_at:
            lines.append(_("after %(duration)s") % {"duration": format_duration(value - report.occurred_at)})
        return lines
    if kind is Kind.RECIPIENTS:
        return ["; ".join(report.recipient_names[code] for code in value)]
    if kind is Kind.SECTOR:
        return [report.sector_label]
    if kind is Kind.HAZARD:
        return [report.hazard_label + (f" ({report.hazard_code})" if report.hazard_code else "")]
    return [_FORMATS.get(kind, str)(value)]


def _level(level: Level) -> Part:
    return Part(str(level.label), level.colour)


def _counts(counts: Mapping[str, int], scale: Scale) -> list[Part]:
    """A count of 0 has no colour: at a glance, "Dead: 0" on black reads as deaths."""
    parts = []
    for level in scale:
        if level.value in counts:
            count = counts[level.value]
            colour = level.colour if count else None
            parts.append(Part(labelled(level.label, format_count(count)), colour))
    return parts


def _human_losses(value: Mapping[str, Any]) -> Lines:
    if value["status"] != "counted":
        return [[_level(scales.HUMAN_LOSS_STATUS[value["status"]])]]
    casualties, triage = _counts(value, scales.CASUALTY_COUNTS), _counts(value, scales.TRIAGE_COUNTS)
    if casualties and triage:
        return [casualties, [Part(_("The same people by triage:"))], triage]
    return [casualties or triage]


def _animals(value: Mapping[str, Any]) -> Lines:
    if value["status"] != "counted":
        return [[_level(scales.ANIMAL_STATUS[value["status"]])]]
    return [[Part(group["species"]), *_counts(group, scales.ANIMAL_COUNTS)] for group in value["groups"]]

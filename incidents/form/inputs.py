"""Converts between a report's values and the texts in the form's inputs."""

import json
import re
from collections.abc import Mapping
from typing import Any
from zoneinfo import ZoneInfo

from incidents.attachments.inputs import is_attachment_input
from incidents.losses import GROUP_LIMIT
from incidents.table import ATTACHMENTS, Field, Kind, Values, answered_fields
from typed_values.numbers import format_distance, plain
from typed_values.polygons import format_polygon
from typed_values.times import format_typed_time
from vocabularies.scales import ANIMAL_COUNTS, HUMAN_COUNTS

# One text for each field, and "recipients-more" for recipients that are typed rather than ticked.
# Each attached file has two more: see incidents.attachments.inputs.
Inputs = dict[str, str]

ANIMAL_COLUMNS = ("species", *(level.value for level in ANIMAL_COUNTS))
# These have many inputs that only make sense together, so a draft packs them into one text.
PACKED = {
    "human_losses": [f"human_losses-{level.value}" for level in HUMAN_COUNTS],
    "animals": [f"animals-{row}-{column}" for row in range(GROUP_LIMIT) for column in ANIMAL_COLUMNS],
}


def field_of(input_name: str) -> str:
    return input_name.partition("-")[0]


def only_inputs_of(report_type: str, texts: Mapping[str, str]) -> Inputs:
    """Drops whatever is not an input of this type's form."""
    names = {field.name for field in answered_fields(report_type)}
    if "recipients" in names:
        names.add("recipients-more")
    if ATTACHMENTS.applies_to(report_type):
        names.update(filter(is_attachment_input, texts))
    return {name: text for name, text in texts.items() if name in names}


def pack(name: str, texts: Mapping[str, str]) -> str:
    filled = {part: texts[part] for part in (name, *PACKED[name]) if texts.get(part)}
    return json.dumps(filled, ensure_ascii=False) if filled else ""


def unpack(packed: str) -> dict[str, str]:
    return dict(json.loads(packed or "{}"))


def to_inputs(report_type: str, values: Values) -> Inputs:
    zone = ZoneInfo(values["time_zone"])
    inputs = {}
    for field in answered_fields(report_type):
        value = values[field.name]
        inputs[field.name] = "" if value is None else _typed(field, value, zone)
    return inputs


def to_given(report_type: str, inputs: Inputs, prefilled: Inputs) -> dict[str, object]:
    """Returns the fields that differ from their prefilled text, in the API's format."""
    zone_changed = inputs["time_zone"] != prefilled["time_zone"]
    given = {}
    for field in answered_fields(report_type):
        raw = _raw(field, inputs)
        # The officer sees a local time, so correcting the zone moves it.
        if raw != _raw(field, prefilled) or (zone_changed and field.kind is Kind.TIME):
            given[field.name] = raw
    return given


def animal_rows(parts: Mapping[str, str]) -> int:
    rows = [int(name.split("-")[1]) for name in parts if "-" in name]
    return max(rows, default=-1) + 1


def _typed(field: Field, value: Any, zone: ZoneInfo) -> str:
    match field.kind:
        case Kind.TIME:
            return format_typed_time(value, zone)
        case Kind.RADIUS | Kind.ELEVATION:
            return format_distance(value)
        case Kind.LATITUDE | Kind.LONGITUDE | Kind.PERCENT:
            return plain(value)
        case Kind.POLYGON:
            return format_polygon(value)
        case Kind.RECIPIENTS:
            return ",".join(sorted(value))
        case Kind.COUNTRIES:
            return ", ".join(value)
        case Kind.BOOLEAN:
            return "yes" if value else "no"
        case Kind.FLAG:
            return "yes" if value else ""
        case Kind.HUMAN_LOSSES | Kind.ANIMALS:
            return _packed_losses(field.name, value)
    return str(value)


def _packed_losses(name: str, value: Mapping[str, Any]) -> str:
    parts = {f"{name}-{part}": str(count) for part, count in value.items()}
    for row, group in enumerate(value.get("groups", [])):
        parts |= {f"{name}-{row}-{part}": str(text) for part, text in group.items()}
    return pack(name, {name: value["status"], **parts})


def _raw(field: Field, inputs: Inputs) -> object:
    text = inputs.get(field.name, "")
    if field.kind is Kind.RECIPIENTS:
        more = re.split(r"[;\n]", inputs.get("recipients-more", ""))
        return [item for item in (*text.split(","), *more) if item.strip()]
    return _raw_losses(field, unpack(text)) if field.name in PACKED else text


def _raw_losses(field: Field, parts: Mapping[str, str]) -> object:
    status = parts.get(field.name, "")
    # The form hides the counts for any other status, so leftover numbers are ignored.
    if status != "counted":
        return status
    if field.kind is Kind.HUMAN_LOSSES:
        return {"status": status} | {
            level.value: parts.get(f"human_losses-{level.value}") for level in HUMAN_COUNTS
        }
    groups = []
    for row in range(animal_rows(parts)):
        group = {column: parts.get(f"animals-{row}-{column}", "").strip() for column in ANIMAL_COLUMNS}
        if any(group.values()):
            groups.append(group)
    return {"status": status, "groups": groups}

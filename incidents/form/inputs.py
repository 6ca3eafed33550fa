"""Between a report's values and the texts in the form's inputs."""

import re
from collections.abc import Mapping
from typing import Any
from zoneinfo import ZoneInfo

from incidents.losses import GROUP_LIMIT
from incidents.table import Field, Kind, Values, answered_fields
from typed_values.numbers import format_distance, plain
from typed_values.polygons import format_polygon
from typed_values.times import format_typed_time
from vocabularies.scales import ANIMAL_COUNTS, HUMAN_COUNTS

# Text by input name. Most fields have one input of their own name; the rest have "field-part" inputs too.
Inputs = dict[str, str]

ANIMAL_COLUMNS = ("species", *(level.value for level in ANIMAL_COUNTS))
_PARTS = {
    "recipients": "more",
    "human_losses": "|".join(level.value for level in HUMAN_COUNTS),
    "animals": f"({'|'.join(map(str, range(GROUP_LIMIT)))})-({'|'.join(ANIMAL_COLUMNS)})",
}


def field_of(input_name: str) -> str:
    return input_name.partition("-")[0]


def only_inputs_of(report_type: str, texts: Mapping[str, str]) -> Inputs:
    """Drops whatever is not an input of this type's form."""
    fields = {field.name for field in answered_fields(report_type)}

    def belongs(name: str) -> bool:
        field, dash, part = name.partition("-")
        return field in fields and (not dash or bool(field in _PARTS and re.fullmatch(_PARTS[field], part)))

    return {name: text for name, text in texts.items() if belongs(name)}


def to_inputs(report_type: str, values: Values) -> Inputs:
    zone = ZoneInfo(values["time_zone"])
    inputs: Inputs = {}
    for field in answered_fields(report_type):
        value = values[field.name]
        if field.kind in (Kind.HUMAN_LOSSES, Kind.ANIMALS):
            inputs |= _loss_inputs(field.name, value or {"status": ""})
        else:
            inputs[field.name] = "" if value is None else _typed(field, value, zone)
    return inputs


def to_given(report_type: str, inputs: Inputs, prefilled: Inputs) -> dict[str, object]:
    """The fields that differ from their prefill, as the API would be given them."""
    zone_changed = inputs["time_zone"] != prefilled["time_zone"]
    given = {}
    for field in answered_fields(report_type):
        raw = _raw(field, inputs)
        # The officer sees a local time, so correcting the zone moves it.
        if raw != _raw(field, prefilled) or (zone_changed and field.kind is Kind.TIME):
            given[field.name] = raw
    return given


def animal_rows(inputs: Inputs) -> int:
    used = [int(name.split("-")[1]) for name, text in inputs.items() if name.startswith("animals-") and text]
    return max(used, default=-1) + 1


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
        case Kind.BOOLEAN | Kind.FLAG:
            return "yes" if value else "no" if field.kind is Kind.BOOLEAN else ""
    return str(value)


def _loss_inputs(name: str, value: Mapping[str, Any]) -> Inputs:
    inputs = {
        f"{name}-{part}": str(count) for part, count in value.items() if part not in ("status", "groups")
    }
    for row, group in enumerate(value.get("groups", [])):
        inputs |= {f"{name}-{row}-{part}": str(text) for part, text in group.items()}
    return {name: value["status"], **inputs}


def _raw(field: Field, inputs: Inputs) -> object:
    text = inputs.get(field.name, "")
    if field.kind is Kind.RECIPIENTS:
        more = re.split(r"[;\n]", inputs.get("recipients-more", ""))
        return [item for item in (*text.split(","), *more) if item.strip()]
    # Counts are hidden beside any other status, so what is left in them is not meant.
    if field.kind is Kind.HUMAN_LOSSES and text == "counted":
        counts = {level.value: inputs.get(f"human_losses-{level.value}", "") for level in HUMAN_COUNTS}
        return {"status": text, **counts}
    if field.kind is Kind.ANIMALS and text == "counted":
        rows = [
            {column: inputs.get(f"animals-{row}-{column}", "").strip() for column in ANIMAL_COLUMNS}
            for row in range(animal_rows(inputs))
        ]
        return {"status": text, "groups": [row for row in rows if any(row.values())]}
    return text

"""The schemas of the API's bodies. The schema of a report is built from Table 1."""

from typing import Any

from coordination.deadlines import State
from coordination.models import RulingKind
from exercises.roles import ROLES
from incidents.attachments.choosing import COUNT_LIMIT
from incidents.models import Status
from incidents.table import FIELDS, Field, Kind, ReportType, Rule
from incidents.toll import TOLL
from typed_values.text import LINE_LIMIT, NARRATIVE_LIMIT
from vocabularies import scales
from vocabularies.scales import Scale

Schema = dict[str, Any]

TEXT, WHOLE, NUMBER, FLAG = ({"type": name} for name in ("string", "integer", "number", "boolean"))
TIME = {"type": "string", "format": "date-time"}
UUID = {"type": "string", "format": "uuid"}


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def array(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def nullable(schema: Schema) -> Schema:
    result = schema | {"nullable": True}
    if "enum" in schema:
        result["enum"] = [*schema["enum"], None]
    return result


def record(properties: dict[str, Schema], required: list[str] | None = None) -> Schema:
    """Describes an object with exactly these properties. All are required, unless `required` names fewer."""
    schema: Schema = {"type": "object", "properties": properties, "additionalProperties": False}
    if required is None:
        required = list(properties)
    if required:
        schema["required"] = required
    return schema


_DEADLINE: dict[str, Schema] = {
    "kind": TEXT | {"description": "initial, detailed, or another rule's step, such as nis2.notification"},
    "state": TEXT | {"enum": State.values},
    **dict.fromkeys(["due_at", "sent_at"], nullable(TIME)),
}
_RULING = {
    "kind": TEXT | {"enum": RulingKind.values},
    "aware_at": nullable(TIME),
    "reason": nullable(TEXT),
    "by": TEXT,
    "at": TIME,
}
DEADLINES = {"deadlines": array(record(_DEADLINE)), "rulings": array(record(_RULING))}


def page(name: str, **more: Schema) -> Schema:
    return record({"results": array(ref(name)), "next": nullable(TEXT), **more})


def one_of(scale: Scale) -> Schema:
    return {"type": "string", "enum": [level.value for level in scale]}


def _counts(scale: Scale) -> dict[str, Schema]:
    return {level.value: WHOLE | {"minimum": 0} for level in scale}


_GROUP = record({"species": TEXT, **_counts(scales.ANIMAL_COUNTS)}, ["species"])
_BY_KIND: dict[Kind, Schema] = {
    Kind.ANIMALS: record({"status": one_of(scales.ANIMAL_STATUS), "groups": array(_GROUP)}, ["status"]),
    Kind.HUMAN_LOSSES: record(
        {"status": one_of(scales.HUMAN_LOSS_STATUS), **_counts(scales.HUMAN_COUNTS)}, ["status"]
    ),
    Kind.POLYGON: record(
        {"type": TEXT | {"enum": ["Polygon", "MultiPolygon"]}, "coordinates": array(array({}))}
    ),
    Kind.COUNT: WHOLE | {"minimum": 0},
    Kind.LATITUDE: NUMBER | {"minimum": -90, "maximum": 90},
    Kind.LONGITUDE: NUMBER | {"minimum": -180, "maximum": 180},
    Kind.PERCENT: NUMBER | {"minimum": 0, "maximum": 100},
    Kind.LINE: TEXT | {"maxLength": LINE_LIMIT},
    Kind.NARRATIVE: TEXT | {"maxLength": NARRATIVE_LIMIT},
    Kind.TIME: TIME,
    **dict.fromkeys([Kind.BOOLEAN, Kind.FLAG], FLAG),
    **dict.fromkeys([Kind.ELEVATION, Kind.RADIUS], NUMBER),
    **dict.fromkeys([Kind.COUNTRIES, Kind.RECIPIENTS], array(TEXT)),
}
_RULE_NAMES = {Rule.REQUIRED: "required", Rule.OPTIONAL: "optional", Rule.AUTOMATIC: "automatic"}


def _stored(field: Field) -> Schema:
    schema = one_of(field.scale) if field.scale else _BY_KIND.get(field.value_kind, TEXT)
    rules = ", ".join(f"{kind} {_RULE_NAMES.get(field.rule(kind), 'not applicable')}" for kind in ReportType)
    schema = schema | {"description": f"{field.label}. In a report of type {rules}."}
    return nullable(schema) if set(field.rules) & {Rule.OPTIONAL, Rule.NOT_APPLICABLE} else schema


def _given(field: Field) -> Schema:
    stored = _stored(field)
    if stored["type"] == "string" and not {"enum", "format"} & set(stored):
        return stored | {"nullable": True}
    description = stored.pop("description")
    return {
        "anyOf": [stored, nullable(TEXT) | {"description": "As a person would type it."}],
        "description": description,
    }


def components() -> dict[str, Schema]:
    stored = {name: _stored(field) for name, field in FIELDS.items()}
    given = {name: _given(field) for name, field in FIELDS.items() if set(field.rules) != {Rule.AUTOMATIC}}
    row: dict[str, Schema] = {
        **dict.fromkeys(["incident_id", "operator"], TEXT),
        "status": TEXT | {"enum": Status.values},
        **{
            name: stored[name]
            for name in ("business_name", "sector", "country", "classification", "occurred_at")
        },
        **{name: stored[name] for name in ("area", "latitude", "longitude", "incident_type", "hazard")},
        **{name: stored[name] for name in ("severity", "urgency", "priority")},
        **{"hazard_code": nullable(TEXT), "latest_number": WHOLE, "received_at": TIME},
        **{"acknowledged": nullable(FLAG), "still_shared": FLAG, "notify_commission": FLAG},
        "notices_due": array(TEXT),
    }
    added = {
        "incident_id": TEXT,
        "number": WHOLE,
        "created_at_local": TIME,
        "occurred_at_local": nullable(TIME),
    }
    added |= dict.fromkeys(["hazard_code", "entered_by", "exercise"], nullable(TEXT))
    added["attachments"] = array(ref("Attachment"))
    file = {"id": UUID, "name": TEXT, "size": WHOLE, "media_type": TEXT, "sha256": TEXT}
    with_caption = {"type": "object", "properties": {"id": UUID, "caption": TEXT}, "required": ["id"]}
    given["attachments"] = nullable(array({"anyOf": [UUID, with_caption]})) | {"maxItems": COUNT_LIMIT}
    cast = record(dict.fromkeys(ROLES, array(TEXT)), [])
    result = {
        "text": TEXT,
        **dict.fromkeys(["organisation", "overruled_because"], nullable(TEXT)),
        "result": TEXT | {"enum": ["met", "missed", "not_tested", "not_judged"]},
        "seconds": nullable(WHOLE),
    }
    return {
        "Attachment": record(file | {"caption": TEXT}, list(file)),
        "Report": record(stored | added),
        "NewReport": record(
            given | {"based_on": nullable(WHOLE), "on_behalf_of": nullable(TEXT), "exercise": nullable(TEXT)},
            ["type"],
        ),
        "Prefill": record(stored, []),
        "IncidentRow": record(row),
        "Incident": record(
            row
            | {
                "reports": array(ref("Report")),
                **DEADLINES,
                "assessment": ref("Assessment"),
            }
        ),
        "Assessment": record(
            dict.fromkeys(["priority", "hazard", "duplicate_of", "by"], nullable(TEXT))
            | {"at": nullable(TIME)}
        ),
        "Situation": record(
            dict.fromkeys(["code", "title", "status"], TEXT)
            | {"exercise": nullable(TEXT), "incidents": array(TEXT), **_totals()}
        ),
        "SituationReport": record(
            dict.fromkeys(["situation", "title", "classification", "assessment", "actions"], TEXT)
            | {
                "number": WHOLE,
                "issued_at": TIME,
                "next_at": nullable(TIME),
                "recipients": array(TEXT),
                **_totals(),
            }
        ),
        "Exercise": record(
            dict.fromkeys(["code", "title", "state"], TEXT) | {"participants": array(TEXT), "roles": cast}
        ),
        "ExerciseResults": record({"objectives": array(record(result))}),
        "NewExercise": record(
            dict.fromkeys(
                [
                    "scenario",
                    "title",
                    "aim",
                    "method",
                    "place",
                    "planned_at",
                    "briefing",
                    "safety_notes",
                    "stop_word",
                ],
                TEXT,
            )
            | {"participants": array(TEXT), "roles": cast, "speed": WHOLE},
            ["scenario", "participants"],
        ),
        "Statistics": _statistics(),
        "Person": record(
            dict.fromkeys(["email", "name", "phone", "role"], TEXT)
            | {"organisation": nullable(TEXT), "is_admin": FLAG}
        ),
        "Organisation": record(
            dict.fromkeys(["code", "name", "kind", "category", "country"], TEXT) | {"sector": nullable(TEXT)}
        ),
        "Sector": record(
            dict.fromkeys(["code", "sector", "subsector", "entity_type", "source", "label"], TEXT)
            | {"is_national": FLAG}
        ),
        "Hazard": record(
            {
                "code": nullable(TEXT),
                "term": TEXT,
                "label": TEXT,
                "older_term": TEXT,
                "synonyms": array(TEXT),
                "cap_categories": array(TEXT),
                "is_national": FLAG,
            }
        ),
        "Refusal": record({"detail": TEXT}),
        "Faults": {"type": "object", "additionalProperties": {"anyOf": [array(TEXT), TEXT]}},
    }


def _totals() -> dict[str, Schema]:
    total = record({"total": nullable(WHOLE), "stated": WHOLE, "not_stated": WHOLE})
    return {"toll": record(dict.fromkeys(TOLL, total)), "users_affected": total}


def _statistics() -> Schema:
    breakdown = array(record({"key": nullable(TEXT), "label": TEXT, "incidents": WHOLE}))
    total = _totals()["users_affected"]
    spread = record({"median": nullable(NUMBER), "percentile_90": nullable(NUMBER), "stated": WHOLE})
    by_state = {"type": "object", "additionalProperties": WHOLE}
    counts = record({level.value: total for level in scales.HUMAN_COUNTS})
    return record(
        {
            **dict.fromkeys(["incidents", "threats", "open", "closed", "cancelled"], WHOLE),
            **{f"by_{name}": breakdown for name in ("month", "sector", "hazard", "severity", "country")},
            **{f"seconds_to_{name}": spread for name in ("report", "acknowledge", "restore")},
            **_totals(),
            "casualties": record(_counts(scales.HUMAN_LOSS_STATUS) | {"counts": counts}),
            "deadlines": record({"initial": by_state, "detailed": by_state})
            | {"additionalProperties": by_state},
        }
    )

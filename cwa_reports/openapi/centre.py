"""The routes for a centre's own work."""

from cwa_reports.openapi.operations import WITH_BODY, as_json, operation, parameter
from cwa_reports.openapi.schemas import FLAG, TEXT, TIME, WHOLE, Schema, array, nullable, page, record, ref


def centre_paths(incident: list[Schema], paging: list[Schema]) -> Schema:
    situation = [parameter("code", "path", TEXT | {"pattern": "^[-A-Za-z0-9_]+$"}, "The situation's code.")]
    number = parameter("number", "path", WHOLE | {"minimum": 1}, "Within the situation.", example=1)
    seen = {"incident_id": TEXT, "number": WHOLE}
    done = record(seen | {"acknowledged_at": TIME, "acknowledged_by": TEXT})
    assessed = dict.fromkeys(["priority", "hazard", "duplicate_of"], nullable(TEXT))
    words = {"assessment": TEXT, "actions": TEXT, "next_at": TEXT, "recipients": array(TEXT)}
    steps = array(record({"after_seconds": WHOLE, "to": array(TEXT)}))
    ladder = {
        "steps": steps,
        "repeat_seconds": WHOLE | {"minimum": 60},
        "all_reports": FLAG,
        "receipts": FLAG,
    }
    return {
        "/acknowledge/": {
            "post": operation(
                "acknowledgeReports",
                "Acknowledge many reports: all or none",
                as_json(record({"reports": array(done)})),
                refusals=[*WITH_BODY, 404],
                body=as_json(record({"reports": array(record(seen))})),
            )
        },
        "/incidents/{incident_id}/assessment/": {
            "post": operation(
                "assessIncident",
                "Set the centre's own priority, hazard or duplicate; null clears one",
                as_json(ref("Assessment")),
                refusals=[*WITH_BODY, 404],
                parameters=incident,
                body=as_json(record(assessed, []), example={"priority": "critical"}),
            )
        },
        "/escalation/": {
            "get": operation(
                "getEscalation", "The organisation's ladder", as_json(record(ladder)), refusals=[403]
            ),
            "put": operation(
                "setEscalation",
                "Replace its steps. Other settings that are left out stay",
                as_json(record(ladder)),
                refusals=WITH_BODY,
                body=as_json(
                    record(ladder, ["steps"]),
                    example={
                        "steps": [{"after_seconds": 0, "to": ["+302101234567", "on-call"]}],
                        "repeat_seconds": 900,
                    },
                ),
            ),
        },
        "/situations/": {
            "get": operation(
                "listSituations",
                "The centre's situations, newest first",
                as_json(page("Situation")),
                refusals=[400, 403],
                parameters=paging,
            ),
            "post": operation(
                "openSituation",
                "Group incidents under a title",
                as_json(ref("Situation")),
                status=201,
                refusals=WITH_BODY,
                body=as_json(
                    record({"title": TEXT, "incidents": array(TEXT), "exercise": nullable(TEXT)}, ["title"]),
                    example={"title": "Landslides at Tripoli", "incidents": ["WPSG-20220510-01"]},
                ),
            ),
        },
        "/situations/{code}/": {
            "get": operation(
                "getSituation",
                "Its incidents and toll",
                as_json(ref("Situation")),
                refusals=[403, 404],
                parameters=situation,
            )
        },
        "/situations/{code}/incidents/": {
            "post": operation(
                "regroupSituation",
                "Add and remove incidents",
                as_json(ref("Situation")),
                refusals=[*WITH_BODY, 404],
                parameters=situation,
                body=as_json(record({"add": array(TEXT), "remove": array(TEXT)}, [])),
            )
        },
        "/situations/{code}/reports/": {
            "post": operation(
                "issueSituationReport",
                "Issue a situation report, and send it",
                as_json(ref("SituationReport")),
                status=201,
                refusals=[*WITH_BODY, 404, 409],
                parameters=situation,
                body=as_json(
                    record(words, ["assessment"]), example={"assessment": "Stable.", "recipients": ["FIRE"]}
                ),
            )
        },
        "/situations/{code}/reports/{number}/pdf/": {
            "get": operation(
                "getSituationReportPdf",
                "A situation report, for its centre and its recipients",
                {"application/pdf": {"schema": TEXT | {"format": "binary"}}},
                refusals=[403, 404],
                parameters=[*situation, number],
            )
        },
    }

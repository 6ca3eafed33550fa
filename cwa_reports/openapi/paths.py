"""The API's routes in OpenAPI 3. A test fails when a route is missing here, or answers otherwise."""

import json
from collections.abc import Sequence

from coordination.filters import FILTERS
from cwa_reports import __version__
from cwa_reports.demo import demo_file
from cwa_reports.openapi.schemas import (
    TEXT,
    TIME,
    WHOLE,
    Schema,
    array,
    components,
    one_of,
    page,
    record,
    ref,
)
from exercises.conduct import COMMANDS
from incidents.ids import INCIDENT_ID_PATTERN

INTRODUCTION = (
    "File and read CWA 18024 incident reports. A token has its owner's rights. In a new report, a field left out "
    "is prefilled as on the form and null clears it."
)
_REFUSALS = {
    400: "Bad input, with a message for each faulty field",
    401: "No valid token",
    403: "The caller's role does not allow this",
    404: "No such thing for the caller's organisation",
    408: "The body broke off",
    409: "The incident is not in the state that this assumes",
    413: "Over 5 MB",
    415: "The body is of another media type",
    422: "The Idempotency-Key was used for another request",
    429: "Too many requests; see Retry-After",
    503: "The database is away, the disk is full or no PDF can be made; see Retry-After",
}
_WITH_BODY = (400, 403, 408, 413, 415)


def _parameter(name: str, place: str, schema: Schema, description: str, **more: object) -> Schema:
    return {
        "name": name,
        "in": place,
        "required": place == "path",
        "schema": schema,
        "description": description,
        **more,
    }


def _json(schema: Schema, **more: object) -> Schema:
    return {"application/json": {"schema": schema, **more}}


def _operation(
    name: str,
    summary: str,
    answer: Schema,
    *,
    status: int = 200,
    refusals: Sequence[int] = (),
    parameters: Sequence[Schema] = (),
    body: Schema | None = None,
) -> Schema:
    responses = {str(status): {"description": "Done", "content": answer}}
    for code in sorted({401, 429, 503, *refusals}):
        responses[str(code)] = {
            "description": _REFUSALS[code],
            "content": _json(ref("Faults" if code == 400 else "Refusal")),
        }
    operation = {
        "operationId": name,
        "tags": ["Routes"],
        "summary": summary,
        "parameters": list(parameters),
        "responses": responses,
    }
    return operation | ({"requestBody": {"required": True, "content": body}} if body else {})


def _examples(*names: str) -> Schema:
    return {name: {"value": json.loads(demo_file(f"{name}.json").read_bytes())} for name in names}


def description() -> Schema:
    paging = [
        _parameter("page_size", "query", WHOLE | {"minimum": 1}, "Up to 200."),
        _parameter("cursor", "query", TEXT, "As given in the next link."),
    ]
    filters = [
        _parameter(
            name, "query", array(one_of(each.scale) if each.scale else TEXT), str(each.label), explode=True
        )
        for name, each in FILTERS.items()
    ]
    in_exercise = _parameter(
        "exercise", "query", TEXT, "An exercise's code, for its incidents in place of the real ones."
    )
    filters.append(in_exercise)
    exercise = [_parameter("code", "path", TEXT | {"pattern": "^[-A-Za-z0-9_]+$"}, "The exercise's code.")]
    pattern = TEXT | {"pattern": f"^{INCIDENT_ID_PATTERN}$"}
    incident = [
        _parameter("incident_id", "path", pattern, "The ID without its letter.", example="WPSG-20220510-01")
    ]
    report = [
        *incident,
        _parameter("number", "path", WHOLE | {"minimum": 1}, "Within the incident.", example=1),
    ]
    key = _parameter(
        "Idempotency-Key", "header", TEXT, "A repeat returns the first answer and files nothing."
    )
    words = _parameter(
        "q", "query", TEXT, "Any words. Gives up to eight terms that they suggest, best first."
    )
    file = TEXT | {"format": "binary"}

    def listing(summary: str, name: str, *more: Schema) -> Schema:
        return {
            "get": _operation(
                f"list{name}s", summary, _json(page(name)), refusals=[400], parameters=[*paging, *more]
            )
        }

    def reading(name: str, summary: str, answer: Schema, parameters: list[Schema]) -> Schema:
        return {"get": _operation(name, summary, answer, refusals=[403, 404], parameters=parameters)}

    def filing(name: str, summary: str, parameters: list[Schema], *examples: str) -> Schema:
        body = _json(ref("NewReport"), examples=_examples(*examples))
        refusals = [*_WITH_BODY, 404, 409, 422]
        return _operation(
            name,
            summary,
            _json(ref("Report")),
            status=201,
            refusals=refusals,
            parameters=[*parameters, key],
            body=body,
        )

    one = "/incidents/{incident_id}/reports/{number}/"
    paths = {
        "/me/": {"get": _operation("getCaller", "The caller", _json(ref("Person")))},
        "/incidents/": {
            "get": _operation(
                "listIncidents",
                "Incidents, in the inbox's order",
                _json(page("IncidentRow")),
                refusals=[400, 403],
                parameters=filters + paging,
            ),
            "post": filing("fileInitialReport", "File an initial report", [], "1-initial"),
        },
        "/incidents/{incident_id}/": reading(
            "getIncident", "An incident with its reports and deadlines", _json(ref("Incident")), incident
        ),
        "/incidents/{incident_id}/reports/": {
            "post": filing(
                "fileLaterReport", "File an update, final or cancel report", incident, "2-update", "3-final"
            )
        },
        one: reading("getReport", "One report", _json(ref("Report")), report),
        f"{one}pdf/": reading(
            "getReportPdf",
            "Its sheet, in the language of Accept-Language",
            {"application/pdf": {"schema": file}},
            report,
        ),
        f"{one}cap/": reading("getReportCap", "It as CAP 1.2", {"application/cap+xml": {}}, report),
        f"{one}methane/": reading(
            "getReportMethane", "It as the seven lines of M/ETHANE", {"text/plain": {"schema": TEXT}}, report
        ),
        f"{one}acknowledge/": {
            "post": _operation(
                "acknowledgeReport",
                "Acknowledge it for the caller's organisation",
                _json(record({"acknowledged_at": TIME, "acknowledged_by": TEXT})),
                refusals=[403, 404],
                parameters=report,
            )
        },
        "/incidents/{incident_id}/forward/": {
            "post": _operation(
                "forwardIncident",
                "Forward the latest report",
                _json(record({"forwarded_to": array(TEXT)})),
                refusals=[*_WITH_BODY, 404, 409],
                parameters=incident,
                body=_json(record({"recipients": array(TEXT)}), example={"recipients": ["FIRE"]}),
            )
        },
        "/reports/": {
            "get": _operation(
                "listReports",
                "Every report, in the order received. Keep the poll link and ask it for what is new",
                _json(page("Report", poll=TEXT)),
                refusals=[400, 403],
                parameters=[*paging, in_exercise],
            )
        },
        "/prefill/": {
            "post": _operation(
                "prefillFromFile",
                "The report fields in a CAP alert, in a report's JSON or PDF, or in a GIS file",
                _json(ref("Prefill")),
                refusals=_WITH_BODY,
                body={"multipart/form-data": {"schema": record({"file": file})}},
            )
        },
        "/statistics/": {
            "get": _operation(
                "getStatistics",
                "Counts and times",
                _json(ref("Statistics")),
                refusals=[400, 403],
                parameters=filters,
            )
        },
        "/exercises/": {
            "post": _operation(
                "planExercise",
                "Plan an exercise",
                _json(ref("Exercise")),
                status=201,
                refusals=_WITH_BODY,
                body=_json(
                    ref("NewExercise"), example={"scenario": "train-crash", "participants": ["RAIL", "CIVP"]}
                ),
            )
        },
        **{
            f"/exercises/{{code}}/{name}/": {
                "post": _operation(
                    f"{name}Exercise",
                    f"{name.capitalize()} it",
                    _json(ref("Exercise")),
                    refusals=[403, 404, 409],
                    parameters=exercise,
                )
            }
            for name in COMMANDS
        },
        "/exercises/{code}/report/": reading(
            "getExerciseReport", "Its after-action report", {"application/pdf": {"schema": file}}, exercise
        ),
        "/sectors/": listing("The sector list", "Sector"),
        "/hazards/": listing("The hazard list", "Hazard", words),
        "/organisations/": listing("The organisations", "Organisation"),
    }
    return {
        "openapi": "3.0.3",
        "info": {"title": "CWA Reports", "version": __version__, "description": INTRODUCTION},
        "paths": {f"/api/v1{path}": operations for path, operations in paths.items()},
        "components": {
            "schemas": components(),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
        "security": [{"token": []}],
    }

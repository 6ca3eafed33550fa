"""The API's routes in OpenAPI 3. A test fails when a route is missing here or does not answer as described."""

import json

from coordination.filters import FILTERS
from coordination.sorting import SORTS
from cwa_reports import __version__
from cwa_reports.demo import demo_file
from cwa_reports.openapi.centre import centre_paths
from cwa_reports.openapi.dependencies import dependency_paths
from cwa_reports.openapi.duties import duty_paths
from cwa_reports.openapi.operations import WITH_BODY, as_json, operation, parameter
from cwa_reports.openapi.schemas import (
    TEXT,
    TIME,
    UUID,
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


def _examples(*names: str) -> Schema:
    return {name: {"value": json.loads(demo_file(f"{name}.json").read_bytes())} for name in names}


def description() -> Schema:
    paging = [
        parameter("page_size", "query", WHOLE | {"minimum": 1}, "Up to 200."),
        parameter("cursor", "query", TEXT, "As given in the next link."),
    ]
    filters = [
        parameter(
            name, "query", array(one_of(each.scale) if each.scale else TEXT), str(each.label), explode=True
        )
        for name, each in FILTERS.items()
    ]
    in_exercise = parameter(
        "exercise", "query", TEXT, "An exercise's code, for its incidents in place of the real ones."
    )
    filters.append(in_exercise)
    exercise = [parameter("code", "path", TEXT | {"pattern": "^[-A-Za-z0-9_]+$"}, "The exercise's code.")]
    pattern = TEXT | {"pattern": f"^{INCIDENT_ID_PATTERN}$"}
    incident = [
        parameter("incident_id", "path", pattern, "The ID without its letter.", example="WPSG-20220510-01")
    ]
    report = [
        *incident,
        parameter("number", "path", WHOLE | {"minimum": 1}, "Within the incident.", example=1),
    ]
    key = parameter("Idempotency-Key", "header", TEXT, "A repeat returns the first answer and files nothing.")
    order = parameter("sort", "query", TEXT | {"enum": list(SORTS)}, "In place of the inbox's order.")
    words = parameter("q", "query", TEXT, "Any words. Gives up to eight terms that they suggest, best first.")
    file = TEXT | {"format": "binary"}

    def listing(summary: str, name: str, *more: Schema) -> Schema:
        return {
            "get": operation(
                f"list{name}s", summary, as_json(page(name)), refusals=[400], parameters=[*paging, *more]
            )
        }

    def reading(name: str, summary: str, answer: Schema, parameters: list[Schema]) -> Schema:
        return {"get": operation(name, summary, answer, refusals=[403, 404], parameters=parameters)}

    def filing(name: str, summary: str, parameters: list[Schema], *examples: str) -> Schema:
        body = as_json(ref("NewReport"), examples=_examples(*examples))
        refusals = [*WITH_BODY, 404, 409, 422]
        return operation(
            name,
            summary,
            as_json(ref("Report")),
            status=201,
            refusals=refusals,
            parameters=[*parameters, key],
            body=body,
        )

    report_path = "/incidents/{incident_id}/reports/{number}/"
    paths = {
        "/me/": {"get": operation("getCaller", "The caller", as_json(ref("Person")))},
        "/incidents/": {
            "get": operation(
                "listIncidents",
                "Incidents, in the inbox's order",
                as_json(page("IncidentRow")),
                refusals=[400, 403],
                parameters=[*filters, *paging, order],
            ),
            "post": filing("fileInitialReport", "File an initial report", [], "1-initial"),
        },
        "/incidents/{incident_id}/": reading(
            "getIncident", "An incident with its reports and deadlines", as_json(ref("Incident")), incident
        ),
        "/incidents/{incident_id}/reports/": {
            "post": filing(
                "fileLaterReport", "File an update, final or cancel report", incident, "2-update", "3-final"
            )
        },
        report_path: reading("getReport", "One report", as_json(ref("Report")), report),
        f"{report_path}pdf/": reading(
            "getReportPdf",
            "Its sheet, in the language of Accept-Language",
            {"application/pdf": {"schema": file}},
            report,
        ),
        f"{report_path}cap/": reading(
            "getReportCap", "The report as CAP 1.2", {"application/cap+xml": {}}, report
        ),
        f"{report_path}methane/": reading(
            "getReportMethane",
            "The report as the seven lines of M/ETHANE",
            {"text/plain": {"schema": TEXT}},
            report,
        ),
        f"{report_path}attachments/{{attachment_id}}/": reading(
            "getAttachment",
            "A file that was sent with it",
            {"*/*": {"schema": file}},
            [*report, parameter("attachment_id", "path", UUID, "As the report lists it.")],
        ),
        "/attachments/": {
            "post": operation(
                "uploadAttachment",
                "Upload a file of up to 25 MB, for a report to list in its attachments",
                as_json(ref("Attachment")),
                status=201,
                refusals=WITH_BODY,
                body={"multipart/form-data": {"schema": record({"file": file, "caption": TEXT}, ["file"])}},
            )
        },
        f"{report_path}acknowledge/": {
            "post": operation(
                "acknowledgeReport",
                "Acknowledge it for the caller's organisation",
                as_json(record({"acknowledged_at": TIME, "acknowledged_by": TEXT})),
                refusals=[403, 404],
                parameters=report,
            )
        },
        "/incidents/{incident_id}/forward/": {
            "post": operation(
                "forwardIncident",
                "Forward the latest report",
                as_json(record({"forwarded_to": array(TEXT)})),
                refusals=[*WITH_BODY, 404, 409],
                parameters=incident,
                body=as_json(
                    record({"recipients": array(TEXT), "message": TEXT}, ["recipients"]),
                    example={"recipients": ["FIRE"]},
                ),
            )
        },
        "/reports/": {
            "get": operation(
                "listReports",
                "Every report, in the order received. Keep the poll link and ask it for what is new",
                as_json(page("Report", poll=TEXT)),
                refusals=[400, 403],
                parameters=[*paging, in_exercise],
            )
        },
        "/prefill/": {
            "post": operation(
                "prefillFromFile",
                "The report fields in a CAP alert, in a report's JSON or PDF, or in a GIS file",
                as_json(ref("Prefill")),
                refusals=WITH_BODY,
                body={"multipart/form-data": {"schema": record({"file": file})}},
            )
        },
        "/statistics/": {
            "get": operation(
                "getStatistics",
                "Counts and times",
                as_json(ref("Statistics")),
                refusals=[400, 403],
                parameters=filters,
            )
        },
        "/exercises/": {
            "post": operation(
                "planExercise",
                "Plan an exercise",
                as_json(ref("Exercise")),
                status=201,
                refusals=WITH_BODY,
                body=as_json(
                    ref("NewExercise"), example={"scenario": "train-crash", "participants": ["RAIL", "CIVP"]}
                ),
            )
        },
        **{
            f"/exercises/{{code}}/{name}/": {
                "post": operation(
                    f"{name}Exercise",
                    f"{name.capitalize()} it",
                    as_json(ref("Exercise")),
                    refusals=[403, 404, 409],
                    parameters=exercise,
                )
            }
            for name in COMMANDS
        },
        "/exercises/{code}/results/": reading(
            "getExerciseResults",
            "Each objective's result for each participant",
            as_json(ref("ExerciseResults")),
            exercise,
        ),
        "/exercises/{code}/report/": reading(
            "getExerciseReport", "Its after-action report", {"application/pdf": {"schema": file}}, exercise
        ),
        **centre_paths(incident, [*paging, in_exercise]),
        **dependency_paths(incident, paging, in_exercise),
        **duty_paths(incident),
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

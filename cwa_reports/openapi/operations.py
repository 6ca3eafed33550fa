"""Helpers that build the OpenAPI description of a route."""

from collections.abc import Sequence

from cwa_reports.openapi.schemas import Schema, ref

_REFUSALS = {
    400: "Bad input, with a message for each faulty field",
    401: "No valid token",
    403: "The caller's role does not allow this",
    404: "No such thing for the caller's organisation",
    408: "The body broke off",
    409: "The incident is not in the state that this assumes",
    413: "Over 5 MB, or an attachment over 25 MB",
    415: "The body is of another media type",
    422: "The Idempotency-Key was used for another request",
    429: "Too many requests; see Retry-After",
    503: "The database is away, the disk is full or no PDF can be made; see Retry-After",
}
WITH_BODY = (400, 403, 408, 413, 415)


def parameter(name: str, place: str, schema: Schema, description: str, **more: object) -> Schema:
    return {
        "name": name,
        "in": place,
        "required": place == "path",
        "schema": schema,
        "description": description,
        **more,
    }


def as_json(schema: Schema, **more: object) -> Schema:
    return {"application/json": {"schema": schema, **more}}


def operation(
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
            "content": as_json(ref("Faults" if code == 400 else "Refusal")),
        }
    described: Schema = {
        "operationId": name,
        "tags": ["Routes"],
        "summary": summary,
        "parameters": list(parameters),
        "responses": responses,
    }
    if body:
        described["requestBody"] = {"required": True, "content": body}
    return described

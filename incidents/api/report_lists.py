"""Builds API answers that hold many reports. Each report may have a polygon of 20,000 points."""

from collections.abc import Iterator, Mapping, Sequence

from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from incidents.models import Report
from incidents.representation import report_json

# This many points take about 12 MB of memory.
POINTS_AT_ONCE = 50_000


def answer_with_reports(key: str, reports: Sequence[Report], rest: Mapping[str, object]) -> HttpResponseBase:
    """Returns a JSON object with the reports under `key`. Load the reports with `access.without_polygons`."""
    points = sum(report.polygon_summary["points"] for report in reports if report.polygon_summary)
    if points > POINTS_AT_ONCE:
        return StreamingHttpResponse(_one_at_a_time(key, reports, rest), content_type="application/json")
    polygons = dict(Report.objects.filter(pk__in=[each.pk for each in reports]).values_list("pk", "polygon"))
    for report in reports:
        report.polygon = polygons[report.pk]
    return Response({key: [report_json(report) for report in reports], **rest})


def _one_at_a_time(key: str, reports: Sequence[Report], rest: Mapping[str, object]) -> Iterator[bytes]:
    render = JSONRenderer().render
    yield render({**rest, key: []}).removesuffix(b"]}")
    for index, report in enumerate(reports):
        separator = b"," if index else b""
        yield separator + render(report_json(report))
        # `report_json` loaded the polygon. Deleting it frees the memory.
        del report.polygon
    yield b"]}"

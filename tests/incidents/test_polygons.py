"""How polygons are wound, and that many large ones are never in memory at once."""

import json
import math
import tracemalloc

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from incidents.changes import changed_fields
from tests.support import INCIDENT, Api, Page, file_initial, file_next

CLOCKWISE = [[22, 37], [22, 38], [23, 38], [23, 37], [22, 37]]
COUNTERCLOCKWISE_HOLE = [[22.1, 37.1], [22.2, 37.1], [22.2, 37.2], [22.1, 37.1]]
GIVEN = {"type": "Polygon", "coordinates": [CLOCKWISE, COUNTERCLOCKWISE_HOLE]}
WOUND = {"type": "Polygon", "coordinates": [CLOCKWISE[::-1], COUNTERCLOCKWISE_HOLE[::-1]]}
POINTS, REPORTS = 3000, 30


def test_rings_are_wound_as_rfc_7946_asks(people):
    first = file_initial(people.officer, polygon=GIVEN)
    api = Api(people.officer)
    api.client.force_login(people.officer)
    export = json.loads(api.client.get("/inbox/export.geojson").getvalue())
    upload = SimpleUploadedFile("report", json.dumps({"description": "Text", "polygon": GIVEN}).encode())
    assert api.get(f"incidents/{INCIDENT}/reports/1/").json()["polygon"] == WOUND
    assert export["features"][0]["properties"]["polygon"] == WOUND
    assert api.client.post("/api/v1/prefill/", {"file": upload}).json()["polygon"] == WOUND
    assert "polygon" not in changed_fields(first, file_next(people.officer, first, polygon=WOUND))


def circle(size):
    angles = [2 * math.pi * number / POINTS for number in range(POINTS)]
    ring = [
        [round(22 + size * math.cos(angle), 6), round(37 + size * math.sin(angle), 6)] for angle in angles
    ]
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def most_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_no_page_or_list_holds_every_polygon_at_once(people):
    first = file_initial(people.officer, polygon=circle(1))
    for number in range(1, REPORTS):
        file_next(people.officer, first, polygon=circle(1 + number // 2 / 100))
        file_initial(people.officer, polygon=circle(1))
    client = Api(people.reviewer).client
    client.force_login(people.reviewer)

    def read(path):
        response = client.get(path)
        assert response.status_code == 200
        for _chunk in response:
            pass

    page = f"/incidents/{INCIDENT}/"
    paths = [page, f"{page}reports/1/", f"{page}reports/{REPORTS}/cap/", f"/api/v1{page}", "/api/v1/reports/"]
    half_of_them = most_memory(lambda: circle(1)) * REPORTS / 2
    for path in [*paths, "/inbox/export.geojson"]:
        read(path)
        assert most_memory(lambda path=path: read(path)) < half_of_them, path

    answer = json.loads(client.get(f"/api/v1{page}").getvalue())
    assert (answer["status"], len(answer["reports"])) == ("open", REPORTS)
    assert answer["reports"][-1] == client.get(f"/api/v1{page}reports/{REPORTS}/").json()
    changes = Page.open(people.officer, page).html.xpath("//*[@data-change='polygon']")
    assert len(changes) == REPORTS // 2 - 1
    assert "3000 points; latitude 35.86 to 38.14" in changes[0].text_content()

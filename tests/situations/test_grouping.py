from datetime import timedelta

import pytest
from django.core.cache import caches
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from incidents.access import incidents_for
from situations import grouping
from situations.models import Situation
from situations.suggesting import suggestions_for
from tests.situations.support import file_the_night, open_situation
from tests.support import INCIDENT, Api, Page, file_initial, file_next, listed, signed_in


def file_at(people, latitude, **more):
    return file_initial(people.officer, latitude=latitude, **more).incident_id


def suggested(people):
    return [(each.code, each.incident_ids) for each in suggestions_for(people.reviewer)]


def test_incidents_close_in_place_and_time_are_suggested_and_only_a_person_groups_them(people):
    near = [file_at(people, 37.5), file_at(people, 37.9)]
    file_at(people, 40.0)
    file_at(people, 37.5, occurred_at="2022-05-07 12:00")
    assert suggested(people) == []
    # 44 km from the second, and 89 km from the first.
    near.append(file_at(people, 38.3))
    assert suggested(people) == [("", near)]
    inbox = Page.open(people.reviewer, "/inbox/")
    assert "Situations" not in inbox.text
    confirm = inbox.submit()
    assert (confirm.value("title").startswith("Landslide, "), Situation.objects.exists()) == (True, False)
    page = confirm.submit(title="Slides")
    confirm.submit(title="Slides")
    code = Situation.objects.get().code
    assert (page.path, sorted(listed(people.reviewer, f"situation={code}"))) == (f"/situations/{code}/", near)

    later = file_at(people, 37.6)
    assert suggested(people) == [(code, [later])]
    Page.open(people.reviewer, "/inbox/").submit().submit(situation=code)
    assert (len(listed(people.reviewer, f"situation={code}")), suggested(people)) == (4, [])


def test_what_was_dismissed_or_taken_out_is_not_suggested_again(people):
    ids = [file_at(people, 37.5) for _ in range(3)]
    Page.open(people.reviewer, "/inbox/").submit(dismiss="")
    assert suggested(people) == []
    code = open_situation(people.reviewer, ids[:2])
    assert suggested(people) == [(code, ids[2:])]
    Api(people.reviewer).post(f"situations/{code}/incidents/", {"add": [ids[2]], "remove": [ids[0]]})
    assert (
        sorted(Api(people.watcher).get(f"situations/{code}/").json()["incidents"]),
        suggested(people),
    ) == (ids[1:], [])


def test_a_title_is_not_made_from_a_restricted_incident(people):
    ids = [file_at(people, 37.5, hazard="sabotage", classification="restricted") for _ in range(2)]
    ids.append(file_at(people, 37.5))
    assert Page.open(people.reviewer, "/inbox/").submit().value("title") == "Landslide, Tripoli"


def test_the_page_has_services_by_sector_and_the_timeline(people):
    ids = file_the_night(people)
    code = open_situation(people.reviewer, ids.values())
    file_next(
        people.officer,
        incidents_for(people.officer).get(incident=ids["cable"]).latest,
        restored_at="2022-05-10 20:00",
    )
    page = Page.open(people.reviewer, f"/situations/{code}/")
    services = [
        [cell.text_content() for cell in row]
        for row in page.html.xpath("//table[@class='services']/tbody/tr")
    ]
    assert services == [["Drinking water", "2", "1"]]
    assert page.html.xpath("//ol[@id='rows']/li/@id")[:2] == [ids["hospital"], ids["train"]]
    assert page.html.xpath("//ol[@id='timeline']/li/@id")[0] == f"report-{ids['cable']}-2"


@pytest.mark.parametrize(
    ("body", "faulty"),
    [
        ({}, {"title"}),
        ({"title": ["x"], "incidents": {"a": 1}, "colour": 1}, {"title", "incidents", "colour"}),
        ({"title": "x", "incidents": ["RAIL-20220101-01"]}, {"incidents"}),
        ({"title": "x", "incidents": [INCIDENT], "exercise": "practice"}, {"incidents"}),
    ],
)
def test_a_faulty_situation_is_refused_whole(people, body, faulty):
    file_initial(people.officer)
    answer = Api(people.reviewer).post("situations/", body)
    assert (answer.status_code, set(answer.json()), Situation.objects.count()) == (400, faulty, 0)


def test_it_is_renamed_ended_and_reopened(people):
    code = open_situation(people.reviewer, [file_at(people, 37.5)])
    client, api = signed_in(people.reviewer), Api(people.reviewer)
    client.post(f"/situations/{code}/change/", {"title": "<b>Slides</b>"})
    client.post(f"/situations/{code}/change/", {"action": "close"})
    file_at(people, 37.5)
    (row,) = api.get("situations/").json()["results"]
    assert (row["title"], row["status"], suggested(people)) == ("<b>Slides</b>", "closed", [])
    assert "<b>Slides</b> Ended" in Page.open(people.reviewer, f"/situations/{code}/").text
    client.post(f"/situations/{code}/change/", {"action": "reopen"})
    assert len(suggested(people)) == 1


@pytest.mark.slow
def test_the_page_takes_no_more_queries_with_500_incidents_than_with_5(people):
    situation, client = (
        grouping.open_situation(person=people.reviewer, title="x", incidents=[]),
        signed_in(people.reviewer),
    )
    counts = []
    for more in (5, 495):
        for _ in range(more):
            file_initial(people.officer, now=timezone.now() - timedelta(minutes=1))
        grouping.regroup(situation=situation, add=incidents_for(people.reviewer))
        caches["process"].clear()
        with CaptureQueriesContext(connection) as captured:
            assert client.get(situation.get_absolute_url()).status_code == 200
        counts.append(len(captured))
    assert situation.incidents.count() == 500
    assert counts[1] <= counts[0]

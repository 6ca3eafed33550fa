"""An open inbox fetches only its live parts, and colleagues share one drawing of the list."""

import json
import re

import lxml.html
import pytest
from django.core.cache import caches

from accounts.models import Action, AuditEntry, Organisation, Person
from coordination.views import lists
from tests.support import INCIDENT, act, file_initial, file_next, html_of, signed_in, text_of

PARTS = {"X-Refresh": "parts", "X-Background": "watching"}


def parts_for(person, query="", **headers):
    return signed_in(person).get(f"/inbox/?{query}", headers=PARTS | headers)


def rows_for(person, query=""):
    return html_of(parts_for(person, query)).xpath("//tbody/tr[not(@id='no-rows')]/@id")


def regions_of(response):
    regions = {}
    for region in html_of(response).xpath("//*[@data-live]"):
        html = lxml.html.tostring(region, with_tail=False, encoding="unicode")
        regions[region.get("id")] = re.sub(r'value="\w{64}"|data-age>[^<]*', "", html)
    return regions


@pytest.fixture
def colleague(people):
    return Person.objects.create(
        email="two@civp.example", name="Second", organisation_id="CIVP", role="reviewer"
    )


@pytest.fixture
def drawings(monkeypatch):
    drawn, draw = [], lists.render_to_string
    monkeypatch.setattr(lists, "render_to_string", lambda *args: drawn.append(args[0]) or draw(*args))
    return drawn


@pytest.mark.parametrize("query", ["", "sort=worst", "q=zeppelin", "severity=extreme&assigned=nobody"])
@pytest.mark.parametrize("who", ["reviewer", "watcher", "officer"])
def test_the_parts_are_every_live_region_of_the_page(people, who, query):
    for severity in ("extreme", "minor", "severe"):
        file_initial(people.officer, severity=severity)
    person = getattr(people, who)
    regions = regions_of(signed_in(person).get(f"/inbox/?{query}"))
    assert {"rows", "pages", "situation-news"} <= set(regions)
    assert regions_of(parts_for(person, query)) == regions


def test_colleagues_share_one_drawing_until_something_changes_and_each_reading_is_logged(
    people, colleague, drawings
):
    file_initial(people.officer)
    assert rows_for(people.reviewer) == rows_for(colleague) == [INCIDENT]
    assert len(drawings) == 1
    assert {entry.actor for entry in AuditEntry.objects.filter(action=Action.LISTED)} == {
        people.reviewer.email,
        colleague.email,
    }
    file_initial(people.officer)
    assert len(rows_for(colleague)) == len(rows_for(people.reviewer)) == 2
    assert len(drawings) == 2


def test_a_drawing_never_reaches_another_organisation(people):
    """Both centres' mailboxes stand at the same position, and their people have the same role and language."""
    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["CIVP"], area="Zebra", severity="extreme")
    positions = {
        json.loads(parts_for(each)["X-Pulse"])["position"] for each in (people.reviewer, people.fire)
    }
    assert len(positions) == 1
    assert "Zebra" in parts_for(people.reviewer).text
    assert "Zebra" not in parts_for(people.fire).text
    assert rows_for(people.outsider) == []
    Person.objects.filter(pk=people.reviewer.pk).update(organisation="NCIP")
    assert rows_for(people.reviewer) == []


def test_remembered_statistics_never_reach_another_organisation_or_outlast_a_change(people):
    def counted(person):
        return signed_in(person).get("/statistics/").context["figures"]["by_severity"][0]["incidents"]

    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["CIVP"], severity="extreme")
    assert (counted(people.reviewer), counted(people.fire)) == (1, 0)
    file_initial(people.officer, severity="extreme")
    assert counted(people.reviewer) == 2


def test_each_role_language_zone_and_own_filter_has_its_own_drawing(people, colleague):
    file_initial(people.officer)
    act(people.reviewer, "assign", colleague=people.reviewer.pk)
    assert (rows_for(people.reviewer, "assigned=me"), rows_for(colleague, "assigned=me")) == ([INCIDENT], [])
    assert 'type="checkbox"' in parts_for(people.reviewer).text
    assert 'type="checkbox"' not in parts_for(people.watcher).text
    Person.objects.filter(pk=colleague.pk).update(language="de")
    assert "Erstmeldung" in text_of(parts_for(colleague))
    Organisation.objects.filter(pk="CIVP").update(time_zone="Asia/Tokyo")
    assert " JST" in parts_for(people.reviewer).text


def test_an_inbox_that_is_up_to_date_gets_only_the_pulse(people, drawings):
    file_initial(people.officer)
    pulse = signed_in(people.reviewer).get("/inbox/pulse/").json()
    answer = parts_for(people.reviewer, X_Shown=str(pulse["position"]))
    assert (answer.status_code, json.loads(answer["X-Pulse"]), drawings) == (204, pulse, [])
    assert INCIDENT in parts_for(people.reviewer, X_Shown=str(pulse["position"] - 1)).text
    assert parts_for(people.reviewer, "severity=purple").status_code == 400


def test_a_list_that_is_behind_says_so_to_every_desk_that_gets_it(people, colleague, monkeypatch):
    monkeypatch.setattr(lists, "LIST_LAG_SECONDS", 600)
    parts_for(people.reviewer)
    for _ in range(10):
        file_initial(people.officer)
    assert "X-Behind" not in parts_for(people.reviewer)
    file_initial(people.officer)
    assert (len(rows_for(colleague)), "X-Behind" in parts_for(colleague)) == (10, True)
    assert len(html_of(signed_in(colleague).get("/inbox/")).xpath("//tbody/tr")) == 11


def test_every_text_in_a_row_stays_text(people):
    markup = '"><img src=x>{0}'
    Person.objects.filter(pk=people.reviewer.pk).update(name=markup)
    file_initial(people.officer, area=markup, hazard=markup, business_name=markup)
    act(people.reviewer, "assign", colleague=people.reviewer.pk)
    (row,) = html_of(parts_for(people.reviewer)).xpath("//tbody/tr")
    assert (row.xpath(".//img"), row.text_content().count(markup)) == ([], 4)
    page = html_of(signed_in(people.reviewer).get(f"/incidents/{INCIDENT}/"))
    assert page.xpath("//select[@name='colleague']/option[@selected]/text()") == [markup]


def test_a_bad_cursor_is_refused_every_time(people):
    file_initial(people.officer)
    assert [parts_for(people.reviewer, "cursor=nonsense").status_code for _ in range(2)] == [400, 400]


def test_many_different_searches_do_not_fill_the_memory(people, monkeypatch):
    monkeypatch.setattr(caches["views"], "_max_entries", 6)
    parts_for(people.reviewer, "q=first")
    entries_before = len(caches["process"]._cache)
    for number in range(12):
        parts_for(people.reviewer, f"q=word{number}")
    assert 0 < len(caches["views"]._cache) <= 6
    assert len(caches["process"]._cache) <= entries_before + 1

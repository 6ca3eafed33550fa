from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from django.core.cache import caches
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Organisation, Person
from coordination.review import acknowledge
from tests.support import INCIDENT, Api, Page, act, file_initial, file_next, listed, signed_in, text_of, utc

NOON = utc("2022-05-10 13:00")


def test_unacknowledged_first_then_priority_severity_and_time(people):
    def file(minute, priority, severity, *, acknowledged=False, then=None, **more):
        report = file_initial(
            people.officer, now=NOON + timedelta(minutes=minute), priority=priority, severity=severity, **more
        )
        report = file_next(people.officer, report, then, now=report.created_at) if then else report
        if acknowledged:
            acknowledge(person=people.reviewer, report=report)
        return report.incident_id

    expected = [
        file(1, "extremely_critical", "minor"),
        file(2, "critical", "extreme"),
        file(3, None, None),
        file(5, "critical", "minor"),
        file(4, "critical", "minor"),
        file(6, "standard", "extreme"),
        file(7, None, None, incident_type="minor_threat"),
        file(8, None, "minor"),
        file(9, "none", "severe"),
        file(10, "extremely_critical", "extreme", acknowledged=True),
        file(11, "minor", "minor", acknowledged=True),
        file(13, "minor", "minor", acknowledged=True, then="cancel"),
        file(12, "extremely_critical", "extreme", acknowledged=True, then="final"),
    ]
    assert listed(people.reviewer) == expected
    api, address, paged = Api(people.reviewer), "/api/v1/incidents/?page_size=2", []
    while address:
        page = api.client.get(address).json()
        paged, address = paged + [row["incident_id"] for row in page["results"]], page["next"]
    assert paged == expected


def test_pages_lose_no_row_among_equals(people, monkeypatch):
    monkeypatch.setattr("coordination.inbox.PAGE_SIZE", 2)
    filed = [file_initial(people.officer, now=NOON).incident_id for _ in range(5)]
    shown, links = [], ["?"]
    while links:
        page = Page.open(people.reviewer, f"/inbox/{links[0]}")
        shown, links = (
            shown + page.html.xpath("//tbody/tr/@id"),
            page.html.xpath("//*[@id='next-page']/@href"),
        )
    assert shown == filed[::-1]


def test_a_row_says_what_changed_since_it_was_last_acknowledged(people):
    first = file_initial(people.officer)
    file_next(people.colleague, first, area="Mainalo")
    latest = file_next(people.officer, first, severity="moderate")
    assert changes_shown(people.reviewer) == "Severe → Moderate Changed: Area"
    acknowledge(person=people.reviewer, report=latest)
    file_next(people.officer, first, urgency="past")
    assert changes_shown(people.reviewer) == "Urgency Immediate → Past"


def test_what_got_worse_is_spelt_out_first_and_marked(people):
    first = file_initial(people.officer, human_losses={"status": "counted", "dead": 9, "missing": 8})
    acknowledge(person=people.reviewer, report=first)
    file_next(people.officer, first, human_losses={"status": "counted", "dead": 12, "missing": 8})
    file_next(
        people.officer,
        first,
        human_losses={"status": "counted", "fatalities": 30, "missing": 2},
        severity="extreme",
    )
    assert changes_shown(people.reviewer) == "▲ Dead 9 → 30 ▲ Severe → Extreme Missing 8 → 2"
    assert "▲ Dead 9 → 30" in Page.open(people.reviewer, f"/incidents/{INCIDENT}/").text


def changes_shown(person):
    (changes,) = Page.open(person, "/inbox/").html.xpath("//td[@class='news']/small")
    return " ".join(changes.text_content().split())


@pytest.fixture
def two(people):
    water = file_initial(
        people.officer, area="Τρίπολη, Αρκαδία", impacts="Спукан ВОДОПРОВОД край Łódź, 100% dry"
    )
    file_next(people.officer, water, description="Repairs go on.")
    rail = file_initial(
        people.rail,
        **{"sector": "transport.rail.infrastructure", "country": "FR", "hazard": "Leaves on the Line"},
        **{
            "severity": "minor",
            "priority": "none",
            "occurred_at": "2022-05-31 23:30",
            "time_zone": "Europe/Paris",
        },
        **{"business_name": "Rail", "description": "Slippery.", "area": "Orléans", "impacts": "Delays"},
    )
    acknowledge(person=people.reviewer, report=file_next(people.rail, rail, "final", detailed=True))
    act(people.reviewer, "assign", rail.incident_id, colleague=people.reviewer.pk)
    return {"water": water.incident_id, "rail": rail.incident_id}


FILTERED = {
    "water": [
        *("status=open", "severity=Severe", "priority=critical", "sector=drinking-water", "hazard=OET-120"),
        *(
            "hazard=Landslide",
            "country=EL",
            "operator=wpsg",
            "to=2022-05-31",
            "from=10.05.2022&to=2022-05-10",
        ),
        *("acknowledged=no", "assigned=nobody", "detailed_report=pending"),
        *(
            f"q={quote(text)}"
            for text in ("wpsg 2022-05-10 1 u", "ΤΡΙΠΟΛΗ", "αρκαδ", "водопровод", "LODZ", "scada repairs")
        ),
    ],
    "rail": [
        *(
            "status=closed",
            "sector=transport.rail",
            "sector=transport.rail.infrastructure",
            "hazard=leaves+on+the+line",
        ),
        *(
            "operator=Example+Rail+Network",
            "from=2022-06-01",
            "assigned=me",
            "q=orleans",
            "q=RAIL-20220531",
            "country=FR&status=",
        ),
    ],
    "water rail": ["", "severity=severe,minor", "country=GR&country=FR"],
    "": [
        "status=cancelled",
        "status=open&country=FR",
        "hazard=flood",
        "q=scada+orleans",
        "q=%25",
        "q=_",
        "detailed_report=overdue",
    ],
}


def test_filters_and_search(people, two):
    for names, queries in FILTERED.items():
        expected = [two[name] for name in names.split()]
        assert {query: listed(people.reviewer, query) for query in queries} == dict.fromkeys(
            queries, expected
        )


def test_the_map_statistics_and_exports_take_the_same_filters(people, two):
    client = signed_in(people.reviewer)
    assert [row[0] for row in client.get("/map/data/").json()["rows"]] == [two["water"]]
    assert client.get("/map/data/?country=FR").json()["rows"] == []
    assert Api(people.reviewer).get("statistics/?country=FR").json()["incidents"] == 1
    exported = client.get("/inbox/export.csv?country=FR").getvalue().decode()
    assert (two["rail"] in exported, two["water"] in exported) == (True, False)


@pytest.mark.parametrize(
    "query",
    [
        *(
            "status=done",
            "severity=bad",
            "priority=,",
            "sector=cheese",
            "hazard=OET-999",
            "country=Atlantis",
            "operator=NONE",
        ),
        *(
            "from=10/05/2022",
            "to=2022-13-01",
            "to=2022-01-01&from=2022-02-01",
            "sevrity=minor",
            "acknowledged=%00x",
            "cursor=x",
        ),
    ],
)
def test_a_bad_filter_gets_a_message_and_never_a_list(people, query):
    file_initial(people.officer)
    name, client = query.split("=")[0], signed_in(people.reviewer)
    for path in ("/inbox/", "/map/", "/map/data/", "/map/wall/", "/statistics/", "/inbox/export.csv"):
        response = client.get(f"{path}?{query}")
        assert (response.status_code, INCIDENT in response.content.decode()) == (400, False)
    assert "Nothing is shown until" in text_of(client.get(f"/inbox/?{query}"))
    for path in ("incidents/", "statistics/"):
        response = Api(people.reviewer).get(f"{path}?{query}")
        assert (response.status_code, list(response.json())) == (400, [name])


def test_a_filter_does_not_hide_that_something_new_has_come(people, two):
    assert "waiting for acknowledgement" in Page.open(people.reviewer, "/inbox/?country=FR").text
    assert "waiting for acknowledgement" not in Page.open(people.reviewer, "/inbox/?country=GR").text


def test_the_number_of_queries_does_not_grow_with_the_rows(people):
    paths = [
        "/inbox/",
        "/incidents/",
        "/map/data/",
        "/map/wall/",
        "/statistics/",
        "/inbox/export.csv",
        "/inbox/export.xlsx",
    ]
    paths += [f"/incidents/{INCIDENT}/", "/api/v1/incidents/", "/api/v1/statistics/"]

    def add_incidents(count):
        for _ in range(count):
            for then in ("update", "cancel"):
                report = file_initial(people.officer, linked_incident_id=INCIDENT)
                file_next(people.officer, report, then)
                act(people.reviewer, "assign", report.incident_id, colleague=people.reviewer.pk)
                act(people.reviewer, "messages", report.incident_id, kind="question", message="Why?")
            file_initial(people.rail, recipients=["WPSG"])

    def queries():
        counts = {}
        # A repeated reading is logged only once.
        caches["process"].clear()
        caches["views"].clear()
        for person in (people.reviewer, people.officer):
            client = Api(person).client
            client.force_login(person)
            for path in paths:
                with CaptureQueriesContext(connection) as captured:
                    assert client.get(path).getvalue()
                counts[person.role, path] = len(captured)
        return counts

    add_incidents(1)
    few = queries()
    add_incidents(3)
    assert queries() == few
    # As long as nothing changes, the summaries are not worked out again.
    client = signed_in(people.reviewer)
    client.get("/inbox/")
    with CaptureQueriesContext(connection) as captured:
        client.get("/inbox/")
    assert len(captured) <= 10


def test_a_row_drawn_for_one_reader_is_not_shown_to_another_zone_or_language(people):
    file_initial(people.officer, now=datetime(2022, 5, 10, 12, 25, tzinfo=UTC))
    assert "Initial report, 2022-05-10 15:25" in Page.open(people.reviewer, "/inbox/").text
    Organisation.objects.filter(pk="CIVP").update(time_zone="Europe/Lisbon")
    assert "Initial report, 2022-05-10 13:25" in Page.open(people.reviewer, "/inbox/").text
    Person.objects.update(language="de")
    assert "Erstmeldung, 2022-05-10 13:25" in Page.open(people.reviewer, "/inbox/").text


def test_in_a_surge_a_background_fetch_may_get_an_older_strip_and_is_told_so(people, monkeypatch):
    monkeypatch.setattr("coordination.views.memory.LAG_SECONDS", 600)
    client = signed_in(people.reviewer)

    def after_filing(count, **headers):
        for _ in range(count):
            file_initial(people.officer, severity="extreme")
        response = client.get("/inbox/", headers=headers)
        return response.context["overview"].extreme, "X-Behind" in response

    assert [after_filing(count, X_Background="yes") for count in (1, 1, 10, 1)] == [
        (1, False),
        (2, False),
        (12, False),
        (12, True),
    ]
    assert after_filing(0) == (13, False)


def test_a_list_that_refreshes_itself_leaves_a_message_to_the_next_page(people):
    client = signed_in(people.reviewer)
    for _ in range(2):
        client.post("/escalation/test/")
    message = "less than a minute ago"
    assert message not in client.get("/inbox/", headers={"X-Refresh": "yes"}).text
    assert message in client.get("/inbox/").text


def test_a_centre_has_one_navigation_and_it_keeps_the_filters(people):
    def links_to(path, page):
        return [link for link in page.html.xpath("//nav//a/@href") if link.partition("?")[0] == path]

    inbox = Page.open(people.reviewer, "/inbox/?severity=extreme")
    assert links_to("/map/", inbox) == ["/map/?severity=extreme"]
    statistics = Page.open(people.reviewer, *links_to("/statistics/", inbox))
    assert links_to("/inbox/", statistics) == ["/inbox/?severity=extreme"]
    assert links_to("/map/", Page.open(people.officer, "/inbox/?q=flood")) == ["/map/?q=flood"]

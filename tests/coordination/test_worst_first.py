from datetime import timedelta

import pytest
from django.utils import timezone

from coordination.sorting import SORTS
from tests.situations.support import counted
from tests.support import Api, Page, act, file_initial, file_next, listed, signed_in

# Worst first.
CASES = {
    "many dead": {"severity": "extreme", "human_losses": counted(dead=30), "users_affected": 5},
    "trapped": {
        "severity": "extreme",
        "human_losses": counted(in_need_of_rescue=4),
        "affected_countries": "BG",
    },
    "extreme": {"severity": "extreme", "priority": "extremely_critical", "urgency": "expected"},
    "threat": {"severity": "extreme", "incident_type": "high_threat", "human_losses": counted(dead=900)},
    "severe": {"users_affected": 900_000},
    "one dead": {"severity": "moderate", "priority": "standard", "human_losses": counted(fatalities=1)},
    "cable": {"severity": "moderate", "priority": "standard", "urgency": "future"},
    "closed": {"severity": "extreme", "human_losses": counted(dead=99)},
}


@pytest.fixture
def ids(people):
    filed = {}
    for minutes, name in enumerate(sorted(CASES)):
        report = file_initial(
            people.officer, area=name, now=timezone.now() - timedelta(minutes=20 - minutes), **CASES[name]
        )
        filed[name] = report.incident_id
        if name == "closed":
            file_next(people.officer, report, "final")
    return {name: filed[name] for name in CASES}


def test_the_wall_and_the_map_rank_by_how_bad_whether_acknowledged_or_not(people, ids):
    for name in ("many dead", "trapped", "extreme"):
        act(people.reviewer, "reports/1/acknowledge", ids[name])
    order = list(ids.values())
    assert listed(people.reviewer, "sort=worst") == order
    assert Page.open(people.reviewer, "/map/wall/").html.xpath("//ol[@id='rows']/li/@id") == order[:-1]
    assert [row[0] for row in signed_in(people.reviewer).get("/map/data/").json()["rows"]] == order[:-1]
    assert set(listed(people.reviewer)[-3:]) == set(order[:3])


def test_the_strip_does_not_follow_the_filters(people, ids):
    strip = Page.open(people.reviewer, "/inbox/?q=cable").html.get_element_by_id("strip")
    text = " ".join(strip.text_content().split())
    assert text.startswith("4 extreme Landslide · many dead Dead 30")
    assert text.endswith("Oldest not acknowledged 20 min ago")


@pytest.mark.parametrize(
    ("sort", "first"),
    [
        ("users", "severe"),
        ("-users", "many dead"),
        ("age", "trapped"),
        ("-age", "cable"),
        ("-urgency", "cable"),
    ],
)
def test_sorting_by_column_keeps_what_is_over_last(people, ids, sort, first):
    order = listed(people.reviewer, f"sort={sort}")
    assert (order[0], order[-1]) == (ids[first], ids["closed"])


def test_every_order_pages_through_all(people, ids):
    api = Api(people.reviewer)
    for sort in SORTS:
        seen, path = [], f"incidents/?sort={sort}&page_size=3"
        while path:
            page = api.get(path).json()
            seen += [row["incident_id"] for row in page["results"]]
            path = page["next"] and page["next"].partition("/api/v1/")[2]
        assert sorted(seen) == sorted(ids.values())
    assert [api.get(f"incidents/?{query}").status_code for query in ("sort=size", "sort=age&cursor=-1")] == [
        400,
        400,
    ]


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("incident_type=threat", "threat"),
        ("incident_type=high_threat", "threat"),
        ("urgency=future", "cable"),
        ("affected_country=Bulgaria", "trapped"),
    ],
)
def test_filters(people, ids, query, name):
    assert listed(people.reviewer, query) == [ids[name]]
    assert Api(people.reviewer).get(f"statistics/?{query}").json()["incidents"] == 1

from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import Organisation
from incidents.access import incidents_for
from situations.grouping import open_situation
from tests.dependencies.support import at_risk, depends, outage, site, warn
from tests.support import Api, Page, file_next, utc


def hours_after(report, time):
    return time and (utc(time[:-1]) - report.occurred_at) / timedelta(hours=1)


def square(west, south, size):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + size * x, south + size * y] for x, y in corners]


def test_a_polygon_with_a_hole_and_an_island(country):
    polygon = {
        "type": "MultiPolygon",
        "coordinates": [[square(22, 37, 1), square(22.3, 37.3, 0.4)], [square(24, 37, 0.2)]],
    }
    places = {
        "land": (37.1, 22.1),
        "edge": (37.0, 22.5),
        "hole": (37.5, 22.5),
        "island": (37.1, 24.1),
        "sea": (37.1, 23.5),
    }
    for name, position in places.items():
        depends("TELE", "GRID", at=site("TELE", name, *position, shared=False))
        site("HOSP", name, *position)
    depends("TELE", "GRID", at=site("TELE", "9 km off", 37.1, 23.1, shared=False))
    site("GRID", "own", 37.1, 22.1)
    rows = at_risk(
        country.reviewer,
        outage(country.grid, polygon=polygon, latitude=37.9, longitude=22.9),
        "reason",
        "site",
        "less_likely",
    )
    assert rows == [
        *(("depends", name, False) for name in ("land", "edge", "island", "9 km off")),
        *(("in_area", name, False) for name in ("land", "edge", "island")),
        *(("depends", name, True) for name in ("hole", "sea")),
    ]


@pytest.mark.parametrize(
    ("centre", "radius", "inside", "outside"),
    [
        # At 78.2° north, a degree of longitude is 22.7 km, and one of latitude is 111 km.
        (
            (78.2, 15.6),
            "50 km",
            [(78.2, 17.7), (78.2, 13.5), (78.64, 15.6)],
            [(78.2, 17.9), (78.66, 15.6), (78.6, 17.5)],
        ),
        ((89.9, 0), "30 km", [(89.9, 180), (89.85, -90)], [(89.6, 0)]),
        ((65, 179.9), "20 km", [(65, -179.8)], [(65, -179.5), (65, 0)]),
    ],
    ids=["Svalbard", "over the pole", "over the 180th meridian"],
)
def test_a_radius_at_high_latitude(country, centre, radius, inside, outside):
    for position in (*inside, *outside):
        site("HOSP", str(position), *position)
    report = outage(country.grid, latitude=centre[0], longitude=centre[1], radius=radius)
    assert at_risk(country.reviewer, report, "site") == [str(position) for position in inside]


def test_a_report_without_an_area_has_no_sites_in_it_and_far_ones_come_last(country):
    depends("HOSP", "GRID", 1, site("HOSP", "Far", 38.5, 22.4))
    depends("HOSP", "GRID", 9, site("HOSP", "Near"))
    depends("DATA", "GRID")
    rows = at_risk(country.reviewer, outage(country.grid), "organisation", "site", "hours")
    assert rows == [("HOSP", "Near", 9), ("DATA", None, None), ("HOSP", "Far", 1)]


def test_reserves_add_up_over_three_steps_and_loops_end(country):
    for code, supplier, hours in (
        ("WPSG", "GRID", 2),
        ("HOSP", "WPSG", 6),
        ("HOSP", "GRID", 48),
        ("TELE", "HOSP", 1),
        ("DATA", "TELE", 100),
        ("RAIL", "DATA", 1),
        ("GRID", "WPSG", 1),
        ("WPSG", "HOSP", 1),
    ):
        depends(code, supplier, hours)
    report = outage(country.grid)
    rows = at_risk(country.reviewer, report, "organisation", "supplier", "step", "runs_out_at")
    assert [(*row[:3], hours_after(report, row[3])) for row in rows] == [
        ("WPSG", "GRID", 1, 2),
        ("HOSP", "WPSG", 2, 8),
        ("TELE", "HOSP", 3, 9),
        ("HOSP", "GRID", 1, 48),
        # By way of the hospital's own supply, the water works is not on the chain, and its dependency counts.
        ("WPSG", "HOSP", 2, 49),
        ("DATA", "TELE", 3, 149),
    ]
    page = Page.open(country.watcher, f"/incidents/{report.incident_id}/at-risk/")
    assert len(page.html.xpath("//table/tbody/tr")) == 6
    assert len(page.html.xpath("//*[@id='chain']//li/ul/li")) == 6
    assert "About 12 hours" in page.text


def test_after_an_unknown_reserve_the_time_is_the_earliest(country):
    depends("WPSG", "GRID")
    depends("HOSP", "WPSG", 6)
    report = outage(country.grid)
    assert [hours_after(report, time) for time in at_risk(country.reviewer, report, "runs_out_at")] == [
        6,
        None,
    ]
    assert "at the earliest" in Page.open(country.reviewer, f"/incidents/{report.incident_id}/").text


def test_the_list_comes_in_pages(country):
    for hours in range(5):
        depends("HOSP", "GRID", hours, service=str(hours))
    api, address, seen = (
        Api(country.reviewer),
        f"/api/v1/incidents/{outage(country.grid).incident_id}/at-risk/?page_size=2",
        [],
    )
    while address:
        page = api.client.get(address).json()
        seen, address = seen + [row["hours"] for row in page["results"]], page["next"]
    assert seen == [0, 1, 2, 3, 4]


def test_a_situation_lists_each_dependency_once_with_its_earliest_time(country):
    depends("HOSP", "GRID", 8)
    depends("DATA", "TELE", 3)
    first, _later, _other = outage(country.grid, hours_ago=3), outage(country.grid), outage(country.tele)
    situation = open_situation(
        person=country.reviewer, title="Storm", incidents=incidents_for(country.reviewer)
    )
    card = Page.open(country.reviewer, situation.get_absolute_url()).html.get_element_by_id("at-risk")
    assert card.xpath(".//li/p[1]/strong/text()") == ["Data Centre", "City Hospital"]
    page = Page.open(country.reviewer, f"{situation.get_absolute_url()}at-risk/")
    assert page.html.xpath("//tbody/tr[2]//a[@class='button small']/@href") == [
        f"/incidents/{first.incident_id}/warnings/new/?to=HOSP"
    ]


def flagged(person):
    texts = Page.open(person, "/inbox/").html.xpath("//*[@id='knock-on']/p/a/text()")
    return [" ".join(text.split()) for text in texts]


def test_the_desk_flags_a_reserve_that_runs_out_within_two_hours(country):
    depends("WPSG", "GRID", 0.5)
    depends("HOSP", "WPSG", 5, service="Water")
    depends("TELE", "GRID", 6.5)
    depends("DATA", "GRID", 5, site("DATA", "Far", 39, 22))
    outage(country.grid, hours_ago=4, incident_type="high_threat")
    assert flagged(country.reviewer) == []
    report = outage(country.grid, hours_ago=4)
    # Its reserve ran out over two hours ago.
    warn(country.reviewer, report, "WPSG")
    assert flagged(country.reviewer) == ["City Hospital: Water"]
    code = warn(country.reviewer, report, "TELE").json()["code"]
    Api(country.tele).post(f"warnings/{code}/answer/", {"answer": "holding_out", "until": "30 min"})
    assert flagged(country.reviewer) == ["Telecom: Electricity", "City Hospital: Water"]
    own = outage(country.hosp, linked_incident_id=report.id, restored_at=timezone.now().isoformat())
    assert flagged(country.reviewer) == ["Telecom: Electricity"]
    assert ("HOSP", own.incident_id) in at_risk(country.reviewer, report, "organisation", "own_incident")
    Organisation.objects.get(pk="TELE").competent_authorities.set(["NCIP"])
    assert flagged(country.reviewer) == []


def test_a_restored_service_is_not_flagged(country):
    depends("HOSP", "GRID", 1)
    report = outage(country.grid)
    assert flagged(country.reviewer) != []
    file_next(country.grid, report, restored_at=timezone.now().isoformat())
    assert flagged(country.reviewer) == []


def test_a_centre_whose_operators_recorded_nothing_sees_none_of_this(country):
    report = outage(country.grid)
    assert "at-risk" not in Page.open(country.reviewer, f"/incidents/{report.incident_id}/").response.text


def tell(person, code, **body):
    assert Api(person).post(f"warnings/{code}/answer/", body).status_code == 200


def test_an_answer_changes_the_order_and_the_chain_and_outlives_a_follow_up(country):
    depends("TELE", "GRID", 5)
    depends("WPSG", "GRID", 24)
    depends("HOSP", "WPSG", 0.5, service="Water")
    report = outage(country.grid)
    assert at_risk(country.reviewer, report, "organisation") == ["TELE", "WPSG", "HOSP"]
    tell(
        country.officer,
        warn(country.reviewer, report, "WPSG").json()["code"],
        answer="holding_out",
        until="30 min",
    )
    assert at_risk(country.reviewer, report, "organisation") == ["WPSG", "HOSP", "TELE"]
    assert len(flagged(country.reviewer)) == 2
    file_next(country.grid, report, recovery_time="3 days")
    code = warn(country.reviewer, report, "WPSG").json()["code"]
    assert len(flagged(country.reviewer)) == 2
    tell(country.officer, code, answer="not_affected")
    assert flagged(country.reviewer) == []
    assert at_risk(country.reviewer, report, "organisation", "less_likely") == [
        ("TELE", False),
        ("WPSG", True),
        ("HOSP", True),
    ]


def test_a_reserve_that_ran_out_before_the_report_came_is_flagged_until_a_warning(country):
    depends("HOSP", "GRID", 0)
    report = outage(country.grid, hours_ago=5)
    assert flagged(country.reviewer) == ["City Hospital: Electricity"]
    warn(country.reviewer, report, "HOSP")
    assert flagged(country.reviewer) == []


def test_a_threat_starts_no_reserve_and_its_warning_says_so(country):
    depends("HOSP", "GRID", 8)
    report = outage(country.grid, hours_ago=10, incident_type="minor_threat")
    assert at_risk(country.reviewer, report, "hours", "runs_out_at") == [(8, None)]
    assert warn(country.reviewer, report, "HOSP").json()["is_threat"] is True
    assert "Only a threat so far." in Page.open(country.hosp, "/incidents/").text
    file_next(country.grid, report, incident_type="true_incident")
    assert "Send a follow-up" in Page.open(country.reviewer, "/inbox/").text


def test_a_situation_shows_a_warning_about_any_of_its_incidents(country):
    depends("HOSP", "GRID", 8)
    outage(country.grid, hours_ago=1)
    warn(country.reviewer, outage(country.grid), "HOSP")
    situation = open_situation(
        person=country.reviewer, title="Storm", incidents=incidents_for(country.reviewer)
    )
    assert "No answer yet" in Page.open(country.reviewer, f"{situation.get_absolute_url()}at-risk/").text


def test_a_dependency_is_not_changed_by_the_way(country):
    ward = site("HOSP", "Ward", 39, 22)
    depends("HOSP", "GRID", 8, ward)
    page = Page.open(country.hosp, "/dependencies/new/")
    assert "recorded this already" in page.submit(supplier="GRID", service="electricity", site="Ward").text
    refused = page.client.post(f"/sites/{ward.pk}/delete/", follow=True)
    assert "A dependency is tied to this site." in refused.text
    assert list(country.hosp.employer.dependencies.values_list("hours", "site")) == [(8, ward.pk)]

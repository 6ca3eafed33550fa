import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone

from incidents.models import Report
from tests.pdfs import Pdf
from tests.situations.support import counted, file_the_night, issue, open_situation, toll_on
from tests.support import Api, Page, act, file_initial, file_next, signed_in

TOLL = {
    "dead": {"total": 44, "stated": 2, "not_stated": 1},
    "hurt": {"total": 61, "stated": 2, "not_stated": 1},
    "missing": {"total": 4, "stated": 1, "not_stated": 2},
    "in_need_of_rescue": {"total": 12, "stated": 1, "not_stated": 2},
    "evacuated": {"total": None, "stated": 0, "not_stated": 3},
}
USERS = {"total": 120, "stated": 2, "not_stated": 1}
SHOWN = {
    "dead": "44",
    "hurt": "61",
    "in_need_of_rescue": "12",
    "missing": "4",
    "evacuated": "not known",
    "users_affected": "120",
}


def test_the_toll_is_the_same_everywhere(people):
    code = open_situation(people.reviewer, file_the_night(people).values())
    api = Api(people.reviewer)
    for figures in (
        api.get("statistics/").json(),
        api.get(f"situations/{code}/").json(),
        issue(people.reviewer, code),
    ):
        assert (figures["toll"], figures["users_affected"]) == (TOLL, USERS)
    for path in (
        "/inbox/?q=nothing",
        "/map/wall/",
        f"/map/wall/?situation={code}",
        "/statistics/",
        "/log/handover/",
    ):
        assert toll_on(Page.open(people.watcher, path)) == SHOWN, path
    for path in ("", "reports/1/"):
        assert toll_on(Page.open(people.watcher, f"/situations/{code}/{path}")) == SHOWN
    assert Pdf(api.get(f"situations/{code}/reports/1/pdf/").content).holds(
        "Dead 44 Hurt 61 Trapped 12 Missing 4 Evacuated not known"
    )


def test_statistics_are_exported_with_threats_apart(people):
    file_the_night(people)
    content = signed_in(people.reviewer).get("/statistics/export.csv").getvalue().decode("utf-8-sig")
    values = {(row["figure"], row["key"]): row["value"] for row in csv.DictReader(io.StringIO(content))}
    wanted = [
        ("toll.dead.total", ""),
        ("toll.evacuated.total", ""),
        ("threats", ""),
        ("by_severity", "extreme"),
    ]
    assert [values[key] for key in wanted] == ["44", "", "1", "1"]


def test_a_duplicate_counts_for_a_centre_that_has_not_marked_it(people):
    ids = file_the_night(people)
    for name in ("train", "twice"):
        act(people.reviewer, "forward", ids[name], recipients="FIRE")
    assert Api(people.fire).get("statistics/").json()["toll"]["dead"]["total"] == 28


def test_a_stated_zero_is_not_unknown(people):
    file_initial(people.officer, human_losses=counted(dead=0, p1=0))
    toll = Api(people.reviewer).get("statistics/").json()["toll"]
    assert [toll[name]["total"] for name in ("dead", "hurt", "missing")] == [0, 0, None]


@pytest.mark.parametrize(("hours", "dead"), [(23, "3"), (25, "not known")])
def test_the_strip_keeps_a_closed_incident_for_a_day(people, hours, dead):
    then = timezone.now() - timedelta(hours=hours)
    file_next(
        people.officer,
        file_initial(people.officer, now=then, human_losses=counted(dead=3)),
        "final",
        now=then,
    )
    act(people.reviewer, f"reports/{Report.objects.latest('pk').number}/acknowledge")
    assert toll_on(Page.open(people.reviewer, "/inbox/"))["dead"] == dead


def test_a_count_that_is_left_empty_is_not_shown_as_no_casualties(people):
    report = file_initial(people.officer, human_losses=counted(evacuated=200))
    assert "Toll not known" in Page.open(people.reviewer, f"/incidents/{report.incident_id}/").text

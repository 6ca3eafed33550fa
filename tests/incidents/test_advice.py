from datetime import timedelta

import pytest
from django.utils import timezone

from incidents.changes import Run, mark_words
from tests.support import as_inputs, example, file_initial, file_next, open_form


def advice_on(page):
    assert page.is_check_page
    return " | ".join(item.text_content() for item in page.html.xpath("//*[@id='advice']//li"))


def check_initial(people, **changes):
    body = example("initial", **{"occurred_at": timezone.now().isoformat(), **changes})
    return open_form(people.officer).submit(as_inputs(body))


def test_an_ordinary_report_draws_no_advice(people):
    assert advice_on(check_initial(people, polygon="37,22 38,22 38,23 37,23")) == ""


def test_an_extreme_threat_may_have_done_no_damage(people):
    assert (
        advice_on(
            check_initial(people, incident_type="high_threat", severity="extreme", impact_scale="no_damage")
        )
        == ""
    )


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"severity": "extreme", "priority": "minor"}, "severity is extreme, but the priority is low"),
        ({"severity": "extreme", "urgency": "past"}, "no action is needed any more"),
        ({"severity": "extreme", "impact_scale": "no_damage"}, "there is no damage"),
        ({"severity": None, "priority": None}, "no severity or priority"),
        ({"polygon": "38,23 39,23 39,24"}, "outside the polygon"),
        ({"polygon": "22,37 22,38 23,38 23,37"}, "swapped in the polygon"),
        ({"latitude": 22.363, "longitude": 37.518}, "look swapped"),
        ({"latitude": 48.85, "longitude": 2.35}, "km outside Greece"),
        ({"hazard": "quake"}, "accepted term for “quake” is “earthquake”"),
        ({"occurred_at": "2022-05-10 15:05"}, "over a month ago"),
    ],
)
def test_oddities_are_pointed_out_and_never_block(people, changes, advice):
    check = check_initial(people, **changes)
    assert advice in advice_on(check)
    assert check.submit().is_receipt


@pytest.mark.parametrize(
    ("report_type", "typed", "advice", "mended_by"),
    [
        ("final", {}, "still asks for urgent action", {"urgency": "past"}),
        ("final", {}, "when the service was restored", {"restored_at": "2022-05-10 21:00"}),
        ("update", {}, "“in 2 hours” is carried over", {"recovery_time": "in 1 hour"}),
        (
            "update",
            {"recipients": ["CIVP"]},
            "No longer told: Fire Service",
            {"recipients": ["CIVP", "FIRE"]},
        ),
    ],
)
def test_advice_on_later_reports(people, report_type, typed, advice, mended_by):
    file_initial(people.officer, recovery_time="in 2 hours", recipients=["FIRE"])
    assert advice in advice_on(open_form(people.officer, report_type).submit(typed))
    assert advice not in advice_on(open_form(people.officer, report_type).submit(mended_by))


def test_a_second_report_of_the_same_place_is_pointed_out(people):
    file_initial(people.colleague)
    assert "WPSG-20220510-01 is open at the same place" in advice_on(check_initial(people))


def test_changed_words_are_marked():
    assert mark_words("No water up to 70 km west of town.", "No water up to 30 km west of the town.") == [
        Run("No water up to"),
        Run(" 70", "del"),
        Run(" 30", "ins"),
        Run(" km west of"),
        Run(" the", "ins"),
        Run(" town."),
    ]


def test_cancelling_warns_of_what_a_removed_recipient_would_learn(people):
    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["CIVP"], authorised_person="Police liaison")
    advice = advice_on(open_form(people.officer, "cancel").submit(description="False alarm"))
    assert "Fire Service Control Room was taken off" in advice
    assert "New to them: Authorised person." in advice


def test_a_time_of_awareness_long_before_or_after_draws_advice(people):
    def days_ago(days):
        return (timezone.now() - timedelta(days=days)).isoformat()

    assert "You became aware 365 d 0 h before" in advice_on(check_initial(people, aware_at=days_ago(365)))
    coming = {"incident_type": "high_threat", "occurred_at": days_ago(-5), "aware_at": days_ago(0)}
    assert "aware" not in advice_on(check_initial(people, **coming))
    file_initial(people.officer, now=timezone.now() - timedelta(days=3))
    assert "after your initial report" in advice_on(
        open_form(people.officer, "update").submit(aware_at=days_ago(0))
    )


def marked(before, after):
    runs = mark_words(before, after)
    assert "".join(run.text for run in runs if run.tag != "ins").split() == before.split()
    assert "".join(run.text for run in runs if run.tag != "del") == after
    return [(run.tag, run.text.strip()) for run in runs if run.tag]


@pytest.mark.parametrize("vocabulary", [5000, 7, 1])
def test_a_word_changed_at_each_end_of_a_long_text_is_all_that_is_marked(vocabulary):
    middle = " ".join(f"w{number % vocabulary}" for number in range(3000))
    assert marked(f"12 injured. {middle} open", f"21 injured. {middle} closed") == [
        ("del", "12"),
        ("ins", "21"),
        ("del", "open"),
        ("ins", "closed"),
    ]


def test_a_changed_figure_shows_beside_a_long_addition_and_a_rewrite_is_marked_whole():
    text, addition = "people are injured at the western pumping station.", " ".join(map(str, range(100, 400)))
    assert marked(f"12 {text}", f"21 {text} {addition}") == [("del", "12"), ("ins", "21"), ("ins", addition)]
    old, new = "Crews dig near the main road", "Supply returned across the town at noon"
    assert marked(old, new) == [("del", old), ("ins", new)]


def test_the_hints_ask_for_what_the_standard_recommends(people):
    form = open_form(people.officer).html
    for name, words in {
        "description": ["why", "affected", "may follow", "source"],
        "accessibility": ["land", "sea", "air", "vehicle"],
        "impacts": ["safety", "availability", "integrity", "confidentiality"],
        "resources": ["how many", "need"],
    }.items():
        hint = form.get_element_by_id(f"{name}-hint").text_content()
        assert [word for word in words if word not in hint] == []

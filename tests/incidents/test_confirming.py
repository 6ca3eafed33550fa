"""A report that was confirmed on a device reaches the server, perhaps late and perhaps more than once."""

import uuid

import pytest

from accounts.models import Person
from incidents.models import Draft, Report
from tests.support import (
    INCIDENT,
    Page,
    as_inputs,
    example,
    file_initial,
    file_next,
    in_threads,
    open_form,
    signed_in,
)


def confirmed(form, **typed):
    """What static/js/device/posting.js posts."""
    fixed = {name: form.value(name) for name in ("draft", "page", "based_on", "author", "seen")}
    known = {"latest": form.form.get("data-latest"), "known_at": form.form.get("data-now")}
    only = " ".join({name.partition("-")[0] for name in typed})
    return fixed | known | typed | {"action": "send", "only": only, "confirmation": uuid.uuid4().hex}


def post(form, body, client=None):
    return (client or form.client).post(form.form.action, body, headers={"Accept": "application/json"})


@pytest.fixture
def first(people):
    return file_initial(people.officer)


@pytest.mark.django_db(transaction=True)
def test_attempts_at_the_same_moment_file_once(people):
    form = open_form(people.officer)
    body, clients = (
        confirmed(form, **as_inputs(example("initial"))),
        [signed_in(people.officer) for _ in range(4)],
    )
    answers = in_threads(4, lambda index: post(form, body, clients[index]).json().get("sent"))
    assert (answers, Report.objects.count(), Draft.objects.count()) == ([f"{INCIDENT}-R"] * 4, 1, 1)


def test_it_is_held_when_a_colleague_has_reported_the_same_place_but_not_another(people):
    forms = [open_form(people.officer) for _ in range(2)]
    file_next(people.colleague, file_initial(people.colleague), "cancel")
    here = post(forms[0], confirmed(forms[0], **as_inputs(example("initial")))).json()
    assert f"{INCIDENT} has been reported at the same place" in here["held"]
    assert Page.open(people.officer, here["next"]).is_check_page
    far = post(forms[1], confirmed(forms[1], **as_inputs(example("initial", latitude=38.5)))).json()
    assert (far["sent"], Report.objects.count()) == ("WPSG-20220510-02-R", 3)


def test_it_is_held_and_saved_when_the_incident_was_cancelled(people, first):
    form = open_form(people.officer, "update")
    file_next(people.colleague, first, "cancel")
    assert "False alarm." in post(form, confirmed(form, impacts="Worse.")).json()["held"]
    assert (Draft.objects.get().edits["impacts"]["text"], Report.objects.count()) == ("Worse.", 2)


@pytest.mark.parametrize("theirs", ["impacts", "resources"])
def test_it_is_held_when_a_colleague_has_typed_in_the_draft(people, first, theirs):
    form = open_form(people.officer, "update").submit(action="store")
    Page.open(people.colleague, form.path).submit({theirs: "Theirs."}, action="store")
    assert f"<li>{theirs.capitalize()}" in post(form, confirmed(form, impacts="Mine.")).json()["held"]
    assert Report.objects.count() == 1


def test_it_is_held_with_the_fault_named(people, first):
    form = open_form(people.officer, "update")
    held = post(form, confirmed(form, latitude="<b>north</b>")).json()["held"]
    assert ("Latitude:" in held, "<b>" in held, Report.objects.count()) == (True, False, 1)


def test_changes_to_a_draft_that_has_gone_are_kept_for_the_next_report(people, first):
    form = open_form(people.officer, "update")
    assert post(form, confirmed(form, impacts="Worse.")).json()["sent"]
    answer = post(form, confirmed(form, impacts="Worse still.")).json()
    assert "without your last changes" in answer["held"]
    assert Draft.objects.get(pk=answer["draft"]).edits["impacts"]["text"] == "Worse still."
    assert Report.objects.count() == 2


def test_reopening_needs_its_confirmation(people, first):
    file_next(people.officer, first, "final")
    form = open_form(people.officer, "update")
    assert "reopen" in post(form, confirmed(form, impacts="Again.")).json()["held"]
    assert post(form, confirmed(form, impacts="Again.") | {"reopen": "yes"}).json()["sent"] == f"{INCIDENT}-U"


@pytest.mark.parametrize("action", ["send", "autosave"])
def test_one_persons_typing_is_never_taken_from_anothers_sign_in(people, action):
    form = open_form(people.officer)
    body = confirmed(form, **as_inputs(example("initial"))) | {"action": action}
    assert post(form, body, signed_in(people.rail)).status_code == 403
    assert not Draft.objects.exists()


def test_a_save_that_arrives_after_the_sending_starts_no_new_draft(people, first):
    form = open_form(people.officer, "update")
    assert post(form, confirmed(form, impacts="Worse still.") | {"sequence": 2}).json()["sent"]
    post(form, confirmed(form, impacts="Wor") | {"sequence": 1, "action": "autosave"})
    assert Draft.objects.count() == 1


def test_a_refusal_is_told_apart_from_a_lapsed_sign_in(people):
    form = open_form(people.officer)
    Person.objects.filter(pk=people.officer.pk).update(role="viewer")
    assert "Your role" in post(form, confirmed(form)).json()["detail"]
    form.client.logout()
    assert post(form, confirmed(form)).status_code == 302

import json

import pytest

from accounts.models import Site
from incidents.models import Draft, Report
from tests.support import Page, as_inputs, example, file_initial, file_next, in_threads, open_form, signed_in

INITIAL = as_inputs(example("initial"))


def autosave(page, sequence=1, **texts):
    """As the page's script does it: only what changed."""
    fixed = {name: page.value(name) for name in ("draft", "page", "based_on", "seen")}
    data = fixed | texts | {"action": "autosave", "only": " ".join(texts), "sequence": sequence}
    return page.client.post(page.form.action, data, headers={"Accept": "application/json"}).json()


@pytest.fixture
def both(people):
    """One draft, open in front of two people."""
    mine = open_form(people.officer).submit(INITIAL, action="stay")
    return mine, Page.open(people.colleague, mine.path)


def test_looking_at_the_form_stores_nothing(people):
    assert autosave(open_form(people.officer))["address"] is None
    assert not Draft.objects.exists()


def test_a_draft_keeps_faulty_text_and_is_listed_for_colleagues(people):
    answer = autosave(open_form(people.officer), hazard="flood", latitude="somewhere")
    assert "Type the latitude" in answer["notes"]["latitude"]
    assert "Initial report · flood" in Page.open(people.colleague, "/incidents/").text
    assert Page.open(people.colleague, answer["address"]).value("latitude") == "somewhere"
    assert "flood" not in Page.open(people.reviewer, "/incidents/").text


def test_the_contact_details_are_those_of_whoever_sends(people):
    typed = {name: text for name, text in INITIAL.items() if name not in ("reporter", "email")}
    path = open_form(people.officer).submit(typed, action="stay").path
    Page.open(people.colleague, path).submit().submit()
    assert Report.objects.values_list("reporter", "email").get() == (
        "Night shift engineer",
        "colleague@wpsg.example",
    )


def test_changes_to_different_fields_are_both_kept(both):
    mine, theirs = both
    theirs.submit(area="Mainalo", recipients=["CIVP", "FIRE"], action="stay")
    page = mine.submit(hazard="rockfall", recipients=["CIVP", "NCIP"], action="stay")
    assert (page.value("area"), page.value("hazard")) == ("Mainalo", "rockfall")
    assert page.values["recipients"] == ["CIVP", "FIRE", "NCIP"]
    assert "Typed by Night shift engineer" in page.text
    assert "Two people" not in page.text


def test_an_autosave_brings_back_a_colleagues_changes(both):
    mine, theirs = both
    autosave(theirs, area="Mainalo")
    assert autosave(mine, hazard="rockfall")["updates"] == {"area": "Mainalo"}


@pytest.mark.parametrize(("button", "kept"), [("Use this instead", "Theirs"), ("Keep what is above", "Mine")])
def test_changes_to_the_same_field_are_shown_to_both_until_one_chooses(both, button, kept):
    mine, theirs = both
    theirs.submit(impacts="Theirs", action="stay")
    assert "Two people changed the same field" in mine.submit(impacts="Mine").text
    page = theirs.reload()
    assert page.value("impacts") == "Mine"
    assert "Night shift engineer had typed: Theirs" in page.text
    page = page.submit(action=page.html.xpath(f"//button[.='{button}']/@value")[0])
    assert page.value("impacts") == kept
    assert "Two people" not in page.text


def test_lost_and_late_saves_from_one_page_are_no_clash(people):
    form = open_form(people.officer)
    autosave(form, 1, area="Tri")
    assert autosave(form, 3, area="Tripoli")["notices"].strip() == ""
    autosave(form, 2, area="Tripo")
    assert Draft.objects.get().edits["area"]["text"] == "Tripoli"
    autosave(form, 4, area="")
    assert Draft.objects.get().edits["area"]["text"] == ""


def test_nobody_sends_what_they_have_not_checked(both):
    mine, theirs = both
    check = mine.submit()
    theirs.submit(severity="extreme", action="stay")
    again = check.submit()
    assert "changed while you were checking" in again.text
    assert not Report.objects.exists()
    assert again.submit().is_receipt
    assert Report.objects.get().severity == "extreme"


def test_a_resent_form_or_check_page_files_one_report(people):
    form = open_form(people.officer)
    check = form.submit(INITIAL)
    assert form.submit(INITIAL).path == check.path
    receipts = [check.submit(), check.submit(), form.submit(INITIAL), check.reload()]
    assert all(page.is_receipt for page in receipts)
    assert (Report.objects.count(), Draft.objects.count()) == (1, 1)


@pytest.mark.django_db(transaction=True)
def test_simultaneous_clicks_file_one_report(people):
    form = open_form(people.officer)
    clients = [signed_in(people.officer) for _ in range(4)]
    (path,) = set(in_threads(4, lambda n: clients[n].post(form.form.action, form.values | INITIAL).url))
    check = Page.open(people.officer, path)
    answers = in_threads(4, lambda n: clients[n].post(path, check.values).url)
    assert all(answer.endswith("/receipt/") for answer in answers)
    assert Report.objects.count() == 1


def test_typing_in_a_draft_that_was_just_sent_becomes_an_update(both):
    mine, theirs = both
    theirs.submit().submit()
    assert autosave(mine)["sent"]
    check = mine.submit(impacts="Worse than we thought")
    assert "sent report 1 while you were writing" in check.text
    check.submit()
    assert list(Report.objects.order_by("number").values_list("type", "impacts")) == [
        ("initial", INITIAL["impacts"]),
        ("update", "Worse than we thought"),
    ]


def test_the_receipt_says_when_a_colleague_took_the_id(people):
    check = open_form(people.officer).submit(INITIAL)
    assert "WPSG-20220510-01-R" in check.text
    file_initial(people.colleague)
    assert (
        "took WPSG-20220510-01-R while you were checking, so yours is WPSG-20220510-02-R"
        in check.submit().text
    )


def test_a_colleagues_report_is_shown_and_no_typing_is_lost(people):
    first = file_initial(people.officer)
    form = open_form(people.officer, "update")
    file_next(people.colleague, first, severity="moderate", recovery_time="Theirs", recipients=["FIRE"])
    check = form.submit(impacts="Mine", recovery_time="Mine too")
    changes = check.html.xpath("//*[@id='overtaken']//@data-change")
    assert changes == ["recipients", "reporter", "email", "severity", "recovery_time"]
    assert "Report 2 says: Theirs" in Page.open(people.officer, check.path.removesuffix("check/")).text
    check.submit()
    report = Report.objects.get(number=3)
    assert (report.severity, report.impacts, report.recovery_time) == ("moderate", "Mine", "Mine too")
    assert report.recipients == ["CIVP", "FIRE"]


def test_a_report_filed_during_the_check_stops_the_sending(people):
    first = file_initial(people.officer)
    check = open_form(people.officer, "update").submit(impacts="Mine")
    file_next(people.colleague, first)
    assert "sent report 2 while you were writing" in check.submit().text
    assert Report.objects.count() == 2


def test_reopening_needs_a_confirmation(people):
    file_next(people.officer, file_initial(people.officer), "final")
    check = open_form(people.officer, "update").submit()
    assert "Confirm that you want to reopen" in check.submit().text
    assert check.submit(reopen="on").is_receipt


def test_a_draft_outlives_the_cancelling_of_its_incident(people):
    first = file_initial(people.officer)
    form = open_form(people.officer, "update")
    file_next(people.colleague, first, "cancel")
    page = form.submit(impacts="It is real after all")
    assert "has been cancelled" in page.text
    assert page.value("impacts") == "It is real after all"
    Page(page.client, page.client.post(f"{page.path}restart/", follow=True)).submit().submit()
    report = Report.objects.get(id="WPSG-20220510-02-R")
    assert (report.impacts, report.area) == ("It is real after all", first.area)


def test_a_discarded_draft_comes_back_for_whoever_is_still_typing(people, both):
    mine, theirs = both
    listing = Page(theirs.client, theirs.client.post(f"{theirs.path}discard/", follow=True))
    assert "Drafts, not sent" not in listing.text
    autosave(mine, area="Mainalo")
    assert "Drafts, not sent" in listing.reload().text
    assert mine.reload().value("description") == INITIAL["description"]


def test_another_operators_draft_cannot_be_taken_over_by_its_id(people, both):
    form = open_form(people.rail)
    response = form.client.post(form.path, form.values | {"draft": both[0].value("draft"), "area": "Paris"})
    assert response.status_code == 404
    assert "Paris" not in json.dumps(Draft.objects.get().edits)


def test_the_buttons_work_without_javascript(people):
    site = Site.objects.create(
        organisation_id="WPSG", name="Plant", area="Sparta", latitude=37.1, longitude=22.4
    )
    file_initial(people.officer, vulnerabilities="A care home")
    page = open_form(people.officer, "update").submit(site=site.pk, action="site")
    assert [page.value(name) for name in ("area", "latitude", "elevation")] == ["Sparta", "37.1", ""]
    assert page.submit(action="clear:severity").value("severity") == "unknown"
    assert page.value("vulnerabilities") == ""
    assert page.submit(action="earlier").value("vulnerabilities") == "A care home"
    assert page.submit(action="now:aware_at").value("aware_at") > "2026"
    assert "animals-3-species" in page.submit(action="more_animals").values


def test_counts_stay_with_their_status_when_a_colleague_files(people):
    first = file_initial(people.officer, human_losses={"status": "counted", "injured": 3})
    form = open_form(people.officer, "update")
    file_next(people.colleague, first, human_losses={"status": "unknown"})
    check = form.submit({"human_losses-fatalities": "2"})
    assert "Two people changed the same field" in check.text
    check.submit()
    assert Report.objects.get(number=3).human_losses == {"status": "counted", "injured": 3, "fatalities": 2}


def test_two_peoples_animals_are_never_mixed(both):
    mine, theirs = both
    theirs.submit(
        {"animals": "counted", "animals-0-species": "cattle", "animals-0-injured": "3"}, action="stay"
    )
    page = mine.submit(
        {"animals": "counted", "animals-0-species": "sheep", "animals-0-fatalities": "50"}, action="stay"
    )
    assert "had typed: Counted; Species: cattle; Injured: 3" in page.text
    page.submit().submit()
    assert Report.objects.get().animals["groups"] == [{"species": "sheep", "fatalities": 50}]


def test_choosing_another_site_replaces_the_first_sites_notes(people):
    place = {"organisation_id": "WPSG", "latitude": 37.1, "longitude": 22.4}
    Site.objects.create(name="Old", area="Sparta", accessibility="Steep lane", **place)
    other = Site.objects.create(name="New", area="Kalamata", accessibility="Main gate", **place)
    file_initial(people.officer, accessibility="Steep lane")
    open_form(people.officer, "update").submit(site=other.pk).submit()
    assert Report.objects.values_list("area", "accessibility").get(number=2) == ("Kalamata", "Main gate")


def test_a_pasted_position_replaces_both_coordinates(people):
    file_initial(people.officer)
    page = open_form(people.officer, "update").submit(latitude="38.1, 23.2", action="stay")
    assert (page.value("latitude"), page.value("longitude")) == ("38.1", "23.2")

import pytest

from accounts.models import Site
from coordination.models import Message, Note
from exchange.models import Delivery
from incidents.models import Report
from incidents.sheet.pdf import report_pdf
from incidents.table import FIELDS
from tests.incidents.test_table_1 import NEEDS, TABLE
from tests.pdfs import Pdf
from tests.support import (
    INCIDENT,
    Api,
    Page,
    act,
    as_inputs,
    example,
    file_initial,
    file_next,
    listed,
    open_form,
    signed_in,
)

PAGE = f"/incidents/{INCIDENT}/"


def forward(person, *codes):
    return Api(person).post(f"incidents/{INCIDENT}/forward/", {"recipients": list(codes)})


def test_the_operator_sees_who_acknowledged_and_when(people):
    file_initial(people.officer, recipients=["FIRE"])
    path = f"incidents/{INCIDENT}/reports/1/acknowledge/"
    first = Api(people.reviewer).post(path).json()
    people.watcher.role = "reviewer"
    people.watcher.save()
    assert Api(people.watcher).post(path).json() == first
    told = Page.open(people.officer, PAGE).html
    assert "Acknowledged by Duty officer" in told.get_element_by_id("told-CIVP").text_content()
    assert told.xpath("//*[@id='told-CIVP']//time/@datetime") == [first["acknowledged_at"]]
    assert "Not acknowledged yet" in told.get_element_by_id("told-FIRE").text_content()
    assert "Duty officer" not in Page.open(people.fire, PAGE).text


def test_acknowledging_never_covers_a_report_that_was_not_read(people):
    file_next(people.officer, file_initial(people.officer))
    assert "A later report has come" in act(people.reviewer, "reports/1/acknowledge").text
    assert listed(people.reviewer, "acknowledged=no") == [INCIDENT]
    assert "Report 2 is acknowledged." in act(people.reviewer, "reports/2/acknowledge").text
    assert listed(people.reviewer, "acknowledged=no") == []


def test_an_operator_acknowledges_what_another_sends_it(people):
    file_initial(people.officer, recipients=["RAIL"])
    assert "Acknowledged by Rail controller" in act(people.rail, "reports/1/acknowledge").text


def test_notes_and_assignment_are_the_centres_alone(people):
    file_initial(people.officer, recipients=["FIRE"])
    pulses = [signed_in(person).get("/inbox/pulse/").json() for person in (people.officer, people.fire)]
    for _click in range(2):
        act(people.reviewer, "notes", note="Zebra <b>crossing</b>")
    act(people.reviewer, "assign", colleague=people.reviewer.pk)
    assert Note.objects.count() == 1
    assert "Zebra <b>crossing</b>" in Page.open(people.watcher, PAGE).text
    assert "Assigned to: Duty officer" in Page.open(people.watcher, "/inbox/").text
    for person, pulse in zip((people.officer, people.fire), pulses, strict=True):
        client = Api(person).client
        client.force_login(person)
        for path in (PAGE, "/inbox/", "/incidents/", "/inbox/export.csv", f"/api/v1{PAGE}"):
            content = client.get(path).getvalue().decode()
            assert "Zebra" not in content
            assert "Duty officer" not in content
        assert listed(person, "q=zebra") == []
        assert client.get("/inbox/pulse/").json() == pulse


def test_only_a_colleague_can_be_assigned_and_a_faulty_note_keeps_its_text(people):
    file_initial(people.officer)
    assert "valid choice" in act(people.reviewer, "assign", colleague=people.fire.pk).text
    page = act(people.reviewer, "notes", note="x" * 20_001)
    assert "Shorten this" in page.text
    assert "x" * 20_001 in page.text


def test_a_question_and_its_answer_are_between_the_centre_and_the_operator(people):
    file_initial(people.officer, recipients=["FIRE", "RAIL"])
    for _click in range(2):
        act(people.reviewer, "messages", kind="question", message="How many zebras?")
    for path in ("/incidents/", PAGE, f"{PAGE}update/"):
        assert "How many zebras?" in Page.open(people.colleague, path).text
    question = Message.objects.get()
    assert (
        signed_in(people.rail).post(f"{PAGE}messages/{question.pk}/answer/", {"answer": "x"}).status_code
        == 404
    )
    act(people.colleague, f"messages/{question.pk}/answer", answer="Nine zebras.")
    assert "zebras" not in Page.open(people.officer, "/incidents/").text
    assert "Answer received" in Page.open(people.reviewer, "/inbox/").text
    assert "Nine zebras." in act(people.reviewer, "messages/read").text
    assert "Answer received" not in Page.open(people.reviewer, "/inbox/").text
    for other in (people.fire, people.rail):
        assert "zebras" not in Page.open(other, PAGE).text + Page.open(other, "/incidents/").text


def test_an_update_answers_only_the_centres_that_get_it(people):
    first = file_initial(people.officer, recipients=["FIRE"])
    for person in (people.reviewer, people.fire):
        act(person, "messages", kind="question", message="News?")
    file_next(people.officer, first, recipients=["CIVP"])
    assert "Followed by report 2" in Page.open(people.reviewer, PAGE).text
    assert "Followed by" not in Page.open(people.fire, PAGE).text


def test_forwarding_passes_on_the_latest_report_and_later_ones_follow(people):
    first = file_initial(people.officer)
    file_next(people.officer, first)
    draft = open_form(people.officer, "update").submit(recipients=["CIVP", "NCIP"], action="stay")
    assert forward(people.reviewer, "fire", "RAIL", "WPSG", "CIVP").json() == {
        "forwarded_to": ["FIRE", "RAIL"]
    }
    assert forward(people.reviewer, "FIRE").json() == {"forwarded_to": []}
    assert "Forwarded by Civil Protection" in Page.open(people.officer, PAGE).text
    draft.submit().submit()
    assert [report["number"] for report in Api(people.fire).get(PAGE[1:]).json()["reports"]] == [2, 3]
    assert Report.objects.get(number=3).recipients == ["CIVP", "FIRE", "NCIP", "RAIL"]


def test_a_forwarder_that_was_taken_off_passes_on_only_what_it_has(people, settings):
    settings.CWA_EMAIL_IS_SET_UP = True
    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["NCIP"], area="Later")
    assert forward(people.fire, "NCIP", "RAIL").json() == {"forwarded_to": ["NCIP", "RAIL"]}
    rail, national = (Api(person).get(PAGE[1:]).json() for person in (people.rail, people.outsider))
    assert (rail["latest_number"], rail["still_shared"]) == (1, False)
    assert (national["latest_number"], national["still_shared"], national["area"]) == (2, True, "Later")
    assert [each.report.number for each in Delivery.objects.filter(organisation="NCIP")] == [2]
    assert (
        "earlier reports only: Fire Service Control Room; Example Rail"
        in Page.open(people.officer, PAGE).text
    )


def test_what_cannot_be_forwarded(people):
    first = file_initial(people.officer, classification="restricted")
    assert forward(people.reviewer, "FIRE").status_code == 409
    assert "cannot be forwarded" in act(people.reviewer, "forward", recipients="FIRE").text
    file_next(people.officer, first, classification="sensitive")
    assert [list(forward(people.reviewer, *codes).json()) for codes in ([], ["FIRE", "NONE"])] == [
        ["recipients"]
    ] * 2
    file_next(people.officer, first, "cancel")
    assert forward(people.reviewer, "FIRE").status_code == 409
    assert listed(people.fire) == []


def test_the_competent_authority_files_on_behalf_and_the_operator_carries_on(people):
    Site.objects.create(organisation_id="WPSG", name="Hidden plant", area="A", latitude=1, longitude=1)
    assert "Water Provision" in Page.open(people.reviewer, "/incidents/on-behalf/?q=water").text
    form = Page.open(people.reviewer, "/incidents/on-behalf/WPSG/")
    assert "Hidden plant" not in form.text
    typed = {
        name: text
        for name, text in as_inputs(example("initial")).items()
        if name not in ("reporter", "phone", "email")
    }
    check = form.submit(typed)
    assert "Drafts" not in Page.open(people.officer, "/incidents/").text
    assert check.submit().is_receipt
    report = Report.objects.get()
    assert (report.id, report.reporter, report.phone, report.email) == (
        f"{INCIDENT}-R",
        "Security liaison officer",
        "+302101234567",
        "technical@wpsg.example",
    )
    assert Pdf(report_pdf(report)).holds("Entered by Duty officer, Civil Protection Operations Centre")
    open_form(people.officer, "update").submit().submit()
    assert Report.objects.values_list("entered_by", "email").get(number=2) == ("", "officer@wpsg.example")


def test_on_behalf_through_the_api(people):
    body = example("initial", on_behalf_of="wpsg")
    assert [Api(person).file(body).status_code for person in (people.fire, people.rail, people.watcher)] == [
        403
    ] * 3
    api = Api(people.reviewer)
    assert api.file(body).json()["entered_by"] == "Duty officer, Civil Protection Operations Centre"
    assert list(api.file({"type": "update", "on_behalf_of": "RAIL"}, INCIDENT).json()) == ["on_behalf_of"]
    assert (
        api.file({"type": "update", "on_behalf_of": "WPSG"}, INCIDENT).json()["email"]
        == "technical@wpsg.example"
    )


def test_an_authority_named_later_cannot_start_from_a_report_it_lacks(people):
    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["CIVP"], area="Secret")
    people.officer.organisation.competent_authorities.add("FIRE")
    assert Api(people.fire).file({"type": "update", "on_behalf_of": "WPSG"}, INCIDENT).status_code == 403
    assert signed_in(people.fire).get(f"{PAGE}update/").status_code == 403


def test_every_field_shows_in_the_change_view(people):
    changed = {name: row[1] for name, row in TABLE.items() if row[0][1] in "RO"} | NEEDS[
        "alternative_provider"
    ]
    file_next(people.officer, file_initial(people.officer), **changed)
    shown = Page.open(people.reviewer, PAGE).html.xpath("//*[@id='what-changed']//@data-change")
    assert shown == [name for name in FIELDS if name not in ("type", "id", "created_at")]


def test_links_go_both_ways_and_near_means_place_and_time(people):
    def at(latitude, **more):
        return file_initial(people.rail, **{"latitude": latitude, "radius": None, **more})

    file_initial(people.officer, radius=None)
    linking, near = at(50, linked_incident_id=f"{INCIDENT}-R"), at(37.7)
    wide = at(38.4, radius="60 km")
    at(38.4)
    at(37.6, occurred_at="2022-05-14 12:00")
    file_next(people.rail, at(37.6), "final")

    def related(path):
        return [
            name.removeprefix("related-")
            for name in Page.open(people.reviewer, path).html.xpath("//*[@id='related']/li/@id")
        ]

    assert related(PAGE) == [linking.incident_id, near.incident_id, wide.incident_id]
    assert related(f"/incidents/{linking.incident_id}/") == [INCIDENT]
    assert "20 km away" in Page.open(people.reviewer, PAGE).text


@pytest.mark.parametrize(
    ("countries", "flagged"), [("GR BG RO HU AT DE", True), ("GR BG RO HU AT CH NO", False)]
)
def test_six_member_states_concern_the_commission(people, countries, flagged):
    file_initial(people.officer, affected_countries=countries)
    for path in (PAGE, "/inbox/"):
        assert ("Commission" in Page.open(people.reviewer, path).text) == flagged


def test_the_news_is_all_that_changed_since_the_last_acknowledgement(people):
    def news():
        return Page.open(people.reviewer, PAGE).html.xpath("//*[@id='what-changed']//@data-change")

    first = file_initial(people.officer, email=people.officer.email)
    file_next(people.officer, first, priority="extremely_critical")
    file_next(people.officer, first, urgency="past")
    assert news() == ["urgency", "priority"]
    act(people.reviewer, "reports/2/acknowledge")
    assert news() == ["urgency"]

"""Files belong to the report that they were sent with."""

import pytest
from lxml import etree

from accounts.models import AuditEntry
from coordination.review import forward
from cwa_reports.environment import package_folder
from incidents.models import Report
from incidents.sheet.pdf import report_pdf
from tests.attachments.support import address_of, as_file, picture, stored, stored_picture, upload
from tests.pdfs import Pdf
from tests.support import (
    INCIDENT,
    Api,
    Page,
    as_inputs,
    deliver,
    example,
    file_initial,
    file_next,
    listed,
    open_form,
    signed_in,
)


def names_in(report):
    return [file["name"] for file in report.files]


def test_a_report_lists_its_files_and_the_next_takes_them_only_when_asked(people):
    api, file = Api(people.officer), upload(people.officer, "plan.txt", b"Valve 7", caption="Valves").json()
    first = api.file(example("initial", attachments=[file["id"]])).json()
    assert first["attachments"] == [file]
    assert api.file({"type": "update"}, INCIDENT).json()["attachments"] == []
    again = api.file({"type": "final", "attachments": [file | {"caption": None}]}, INCIDENT).json()
    assert (file.pop("caption"), again["attachments"]) == ("Valves", [file])
    assert listed(people.reviewer, "q=valves") == [INCIDENT]


def test_faults_in_the_list_are_named_with_the_other_faults(people):
    file_initial(people.officer)
    own, foreign, in_exercise = stored(people.officer), stored(people.rail), stored(people.officer)
    file_initial(people.officer, exercise="practice", attachments=[in_exercise])
    for body, cause in (
        ({"attachments": [foreign]}, "no uploaded file"),
        ({"attachments": [in_exercise]}, "no uploaded file"),
        ({"attachments": [7, None, {}]}, "no uploaded file"),
        ({"attachments": own}, "Give a list"),
        ({"attachments": [{"id": own, "caption": "x" * 301}]}, "300 characters"),
        ({"attachments": [stored(people.officer) for _file in range(11)]}, "10 files, and this has 11"),
        ({"attachments": [own], "type": "cancel", "description": "Wrong"}, "cancel report cannot"),
    ):
        faults = Api(people.officer).file({"type": "update", "phone": "x"} | body, INCIDENT).json()
        assert (cause in faults["attachments"][0], "phone" in faults) == (True, True), faults


def test_a_file_has_its_reports_access_and_audit(people):
    early, late = stored_picture(people.officer, "early.jpg"), stored_picture(people.officer, "zebra.jpg")
    first = file_initial(people.officer, recipients=["FIRE"], attachments=[str(early.pk)])
    second = file_next(people.officer, first, recipients=["CIVP"], attachments=[str(late.pk)])
    forward(person=people.reviewer, incident_id=INCIDENT, codes=["NCIP"])

    def can_read(person):
        addresses = [address_of(report, file.pk) for report in (first, second) for file in (early, late)]
        statuses = [Api(person).get(address).status_code for address in addresses]
        for ending in ("", "preview/"):
            assert [signed_in(person).get(f"/{each}{ending}").status_code for each in addresses] == statuses
        gallery = Page.open(person, f"/incidents/{INCIDENT}/").html.xpath("//*[@id='gallery']//a/text()")
        return statuses, gallery

    assert can_read(people.reviewer) == ([200, 404, 404, 200], ["zebra.jpg", "early.jpg"])
    assert can_read(people.fire) == ([200, 404, 404, 404], ["early.jpg"])
    assert can_read(people.outsider) == ([404, 404, 404, 200], ["zebra.jpg"])
    assert listed(people.fire, "q=zebra") == []
    downloads = AuditEntry.objects.filter(action="downloaded", actor=people.fire.email)
    assert {(each.subject, each.details) for each in downloads} == {(str(first), f"attachment {early.pk}")}


def test_the_sheet_stays_one_page_and_pictures_follow_it(people):
    files = [
        {"id": str(stored_picture(people.officer, f"IMG_20220510_15051{n}.jpg").pk), "caption": f"View <{n}>"}
        for n in range(9)
    ]
    files.append({"id": stored(people.officer), "caption": "The valves"})
    pdf = Pdf(report_pdf(file_initial(people.officer, attachments=files)))
    sheet, *further = pdf.pages
    assert (pdf.is_a4, sheet.images, sum(len(page.images) for page in further)) == (True, [], 9)
    assert all(name in sheet.extract_text() for name in ("IMG_20220510_150518.jpg", "plan.txt"))
    assert min(round(char["size"]) for char in pdf.body_of(sheet)) >= 9
    assert all(f"{INCIDENT}-R" in page.extract_text() for page in further)
    assert (pdf.holds("View <8>"), pdf.holds("The valves")) == (True, True)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("classification", ["unclassified", "sensitive"])
def test_messages_carry_names_and_links_unless_classified(
    people, no_receipts, smtp, webhook, receiver, classification
):
    file = stored(people.officer, "zebra.txt")
    report = file_initial(people.officer, attachments=[file], classification=classification)
    deliver()
    mail = smtp.messages[0].get_body().get_content()
    cap = Api(people.reviewer).get(f"incidents/{INCIDENT}/reports/1/cap/").content.decode()
    for message in (mail, receiver.requests[0].body.decode(), cap):
        is_named = classification == "unclassified"
        assert ("zebra.txt" in message, address_of(report, file) in message) == (is_named, is_named)
        assert "Close valve" not in message
    schema = etree.parse(package_folder("capvalidator") / "static" / "CAP-v1.2-schema.xsd")
    assert etree.XMLSchema(schema).validate(etree.fromstring(cap.encode()))


def test_without_javascript_files_go_with_the_form_and_again_with_a_tick(people):
    files = [as_file("a.jpg", picture()), as_file("plan.txt", b"Valve 7")]
    form = open_form(people.officer).submit(
        as_inputs(example("initial")), action="store:attachments", attachment_files=files
    )
    photo_box, plan_box = form.html.xpath("//ul[@id='files']//input[@type='checkbox']/@name")
    form = form.submit(
        {f"{photo_box}-caption": "The slide"}, action="store", attachment_files=as_file("b.txt", b"Valve 7")
    )
    assert form.submit().submit().is_receipt
    assert [(file["name"], file["caption"]) for file in Report.objects.get().files] == [
        ("a.jpg", "The slide"),
        ("plan.txt", ""),
    ]
    update = open_form(people.colleague, "update")
    assert (update.value(photo_box), update.value(plan_box)) == ("", "")
    assert update.submit({photo_box: "yes"}).submit().is_receipt
    assert [(file["name"], file["caption"]) for file in Report.objects.get(number=2).files] == [
        ("a.jpg", "The slide")
    ]
    assert not open_form(people.officer, "cancel").html.xpath("//*[@id='field-attachments']")


def test_without_javascript_a_refused_file_costs_neither_typing_nor_other_files(people):
    files = [as_file("bad.jpg", b"text"), *(as_file(f"{n}.txt", b"%d" % n) for n in range(11))]
    form = open_form(people.officer).submit(as_inputs(example("initial")), attachment_files=files)
    faults = form.html.xpath("//*[@id='attachments-notes']/p/text()")
    assert ["“bad.jpg” is named like" in faults[0], "“10.txt” was not added" in faults[1]] == [True, True]
    assert form.value("description") == example("initial")["description"]
    assert form.submit().submit().is_receipt
    assert names_in(Report.objects.get()) == [f"{n}.txt" for n in range(10)]


def test_a_draft_shows_and_takes_no_file_of_another_organisation(people):
    foreign = stored(people.rail, "zebra.txt").replace("-", "")
    check = open_form(people.officer).submit(
        as_inputs(example("initial")) | {f"attachments-{foreign}": "yes"}
    )
    assert "zebra" not in check.text
    assert (check.submit().is_receipt, Report.objects.get().files) == (True, [])


def test_the_desk_is_told_that_files_have_come(people):
    file_next(people.officer, file_initial(people.officer), attachments=[stored(people.officer)])
    assert "Photos and documents" in Page.open(people.reviewer, "/inbox/").text
    changed = Page.open(people.reviewer, f"/incidents/{INCIDENT}/").html.get_element_by_id("what-changed")
    assert "plan.txt" in changed.text_content()


@pytest.mark.django_db(transaction=True)
def test_the_pdf_in_an_email_has_no_pictures(people, no_receipts, smtp):
    report = file_initial(people.officer, attachments=[str(stored_picture(people.officer).pk)])
    deliver()
    [mailed] = smtp.messages[0].iter_attachments()
    assert [len(Pdf(content).pages) for content in (mailed.get_content(), report_pdf(report))] == [1, 2]

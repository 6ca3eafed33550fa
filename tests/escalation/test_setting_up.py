import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import AuditEntry, Organisation, Person
from coordination.models import Ladder
from tests.escalation.support import FIRST, mails, put_ladder, set_ladder, work
from tests.project.processes import environment
from tests.servers import body_of
from tests.support import DATA, ROOT, Api, Page, as_inputs, example, open_form, signed_in


def ladder_of(person):
    return Api(person).get("escalation/").json()


def test_a_ladder_is_its_organisations_own(people):
    set_ladder(people.reviewer, (0, "694 000 0001", "Boss@CIVP.example", "on call"), repeat_seconds=60)
    assert ladder_of(people.reviewer)["steps"] == [
        {"after_seconds": 0, "to": [FIRST, "Boss@civp.example", "on-call"]}
    ]
    assert (ladder_of(people.fire)["steps"], ladder_of(people.officer)["repeat_seconds"]) == ([], 900)
    set_ladder(people.reviewer)
    assert ladder_of(people.reviewer) == {
        "steps": [],
        "repeat_seconds": 60,
        "all_reports": False,
        "receipts": True,
    }


def step(seconds=0, *to):
    return {"after_seconds": seconds, "to": list(to or [FIRST])}


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ({}, "steps", "required"),
        ({"steps": [step()], "repeat_seconds": 59}, "repeat_seconds", "from 60"),
        ({"steps": [step(), step(5, "12345")]}, "steps", "Step 2: “12345”: This is not a telephone number"),
        ({"steps": [step(0, "a@")]}, "steps", "email address"),
        ({"steps": [step(-1)]}, "steps", "seconds"),
        ({"steps": [step(60), step(30)]}, "steps", "sooner"),
        ({"steps": [step()] * 11}, "steps", "up to 10"),
        ({"steps": [{"after_seconds": 0, "to": []}]}, "steps", "from 1 to 10"),
        ({"steps": [step(0, "colleague:fire@fire.example")]}, "steps", "Nobody in your organisation"),
        ({"steps": [], "repeat": 60}, "repeat", "not known"),
    ],
)
def test_a_faulty_ladder_is_refused_with_its_cause(people, body, field, cause):
    answer = put_ladder(people.reviewer, body)
    assert (answer.status_code, cause in answer.json()[field][0], Ladder.objects.exists()) == (
        400,
        True,
        False,
    )


@pytest.mark.django_db(transaction=True)
def test_the_page_saves_a_ladder_which_is_audited_and_announced(people, smtp):
    page = Page.open(people.reviewer, "/escalation/")
    typed = {
        "minutes-0": "10",
        "others-0": "12",
        "minutes-1": "0,5",
        "people-1": ["on-call", f"colleague:{people.watcher.email}"],
    }
    faulty = page.submit(typed)
    assert "not a telephone number" in faulty.text
    saved = faulty.submit({"others-0": FIRST})
    assert [(each["after_seconds"], len(each["to"])) for each in ladder_of(people.reviewer)["steps"]] == [
        (30, 2),
        (600, 1),
    ]
    assert "changed this meanwhile" in page.submit({"minutes-0": "1", "others-0": FIRST}).text
    signed_in(people.reviewer).post("/escalation/", _ladder_inputs(saved))
    (entry,) = AuditEntry.objects.filter(changes__has_key="escalation")
    work()
    assert (entry.actor, FIRST in body_of(mails(smtp, "duty@civp.example", "has changed")[0])) == (
        people.reviewer.email,
        True,
    )
    assert FIRST in Page.open(people.watcher, "/organisation/").text


def _ladder_inputs(page):
    inputs = {}
    for name, value in page.html.get_element_by_id("ladder").form_values():
        inputs.setdefault(name, []).append(value)
    return inputs


@pytest.mark.parametrize(
    ("until", "is_taken"),
    [("23:59", True), ("2020-01-01 10:00", False), ("2099-01-01 10:00", False), ("soon", False)],
)
def test_the_duty_has_an_end(people, until, is_taken):
    set_ladder(people.reviewer, (0, "on-call"))
    page = Page.open(people.reviewer, "/escalation/").submit(until=until)
    assert ("On call: Duty officer" in page.text) == is_taken
    assert "Nobody is on call" in page.submit(give_up="").text


@pytest.mark.django_db(transaction=True)
def test_a_test_goes_through_every_step_and_shows_what_became_of_it(people, gateway, smtp):
    set_ladder(people.reviewer, (0, FIRST), (600, "boss@civp.example", "gone@civp.example"))
    smtp.refused.add("gone@civp.example")
    client = signed_in(people.reviewer)
    client.post("/escalation/test/")
    assert "less than a minute ago" in client.post("/escalation/test/", follow=True).text
    work()
    assert [text[:14] for text in gateway.texts(FIRST)] == ["TEST of step 1"]
    assert mails(smtp, "boss@civp.example", "")[0]["Subject"].startswith("TEST of step 2")
    rows = Page.open(people.reviewer, "/escalation/").html.get_element_by_id("results")
    results = [" ".join(row.text_content().split()) for row in rows]
    assert [each.partition(",")[0].partition(". ")[0] for each in results] == [
        f"Step 1: {FIRST} sent",
        "Step 2: boss@civp.example sent",
        "Step 2: gone@civp.example failed",
    ]


def test_what_is_not_ready_is_named(people):
    assert Page.open(people.admin, "/admin/").html.xpath("//*[@id='checklist' or @id='gaps']") == []
    Organisation.objects.filter(pk="FIRE").update(email="", phone="")
    Ladder.objects.create(organisation_id="FIRE", steps=[{"after_seconds": 0, "to": ["on-call"]}])
    Person.objects.filter(organisation__in=["NCIP", "RAIL"]).update(is_active=False)
    Organisation.objects.get(pk="RAIL").competent_authorities.clear()
    expected = [
        "Fire Service Control Room: It cannot be reached: it has no duty address or telephone.",
        "National Contact Point: It has no active reviewer.",
        "Example Rail Network: It has no active officer. It has no competent authority.",
    ]
    for path in ("/admin/", reverse("status")):
        assert [
            " ".join(row.text_content().split())
            for row in Page.open(people.admin, path).html.xpath("//*[@id='gaps']//li")
        ] == expected
    assert "See that every organisation" in Page.open(people.admin, "/admin/").text
    check = open_form(people.officer).submit(as_inputs(example("initial", recipients=["FIRE"])))
    assert "Fire Service Control Room (FIRE): It cannot be reached" in check.text
    assert check.submit().is_receipt


def test_the_import_preview_names_what_would_not_be_ready(people):
    header = (DATA / "organisations.csv").read_text().splitlines()[0]
    upload = SimpleUploadedFile("list.csv", f"{header}\nPOL,Police,authority".encode())
    preview = Page.open(people.admin, "/admin/accounts/organisation/import/").submit(file=upload)
    assert (
        "Police (POL): It cannot be reached: it has no duty address or telephone. It has no active reviewer."
        in preview.text
    )


def test_web_processes_do_not_load_apprise(tmp_path):
    program = "import sys, cwa_reports.wsgi, cwa_reports.urls; print('apprise' in sys.modules)"
    env = environment(tmp_path, CWA_SMS_URL="json://127.0.0.1:9/{to}")
    assert (
        subprocess.run(
            [sys.executable, "-c", program], env=env, cwd=ROOT, capture_output=True, text=True
        ).stdout
        == "False\n"
    )

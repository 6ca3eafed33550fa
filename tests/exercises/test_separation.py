import pytest
from django.db import DatabaseError, transaction

from exchange.models import Delivery, Webhook
from incidents.models import Incident
from incidents.sheet.pdf import report_pdf
from tests.coordination.test_leaks import PATHS, everything_seen_by
from tests.exchange.test_cap import Cap
from tests.exchange.test_intake import prefill
from tests.pdfs import Pdf
from tests.support import (
    Api,
    Page,
    act,
    as_inputs,
    deliver,
    example,
    file_initial,
    file_next,
    listed,
    signed_in,
)

INCIDENT = "EX-RAIL-20220510-01"


def test_an_exercise_changes_no_real_list_count_export_or_feed(people, running):
    file_initial(people.rail)
    paths = [*(path for path in PATHS if "pulse" not in path), "/api/v1/reports/", "/inbox/?q=zebra+rail"]

    def real_world():
        pulses = [
            signed_in(person).get("/inbox/pulse/").json() | {"position": 0}
            for person in (people.reviewer, people.rail)
        ]
        return [everything_seen_by(person, paths) for person in (people.reviewer, people.rail)], pulses

    before = real_world()
    report = file_initial(
        people.rail, exercise=running.code, area="Zebra", linked_incident_id="RAIL-20220510-01"
    )
    file_next(people.rail, report, severity="extreme")
    act(people.reviewer, "messages", INCIDENT, kind="question", message="Zebra?")
    Page.open(people.rail, f"/incidents/new/?exercise={running.code}").submit(area="Zebra")
    file_initial(people.rail, exercise="practice")
    assert real_world() == before
    assert (report.incident_id, file_initial(people.rail).incident_id) == (INCIDENT, "RAIL-20220510-02")
    assert listed(people.reviewer, f"exercise={running.code}") == [INCIDENT]
    centre = Api(people.reviewer)
    assert centre.get(f"statistics/?exercise={running.code}").json()["incidents"] == 1
    assert len(centre.get(f"reports/?exercise={running.code}").json()["results"]) == 2
    assert centre.get(f"incidents/{INCIDENT}/").json()["deadlines"] == []
    assert Api(people.fire).get(f"incidents/?exercise={running.code}").status_code == 400


def test_exercise_stands_on_every_page_and_format(people, running):
    form = Page.open(people.rail, f"/incidents/new/?exercise={running.code}")
    check = form.submit(as_inputs(example("initial")))
    pages = [form, check, check.submit()]
    paths = [f"/incidents/{INCIDENT}/{rest}" for rest in ("", "update/", "reports/1/", "reports/1/methane/")]
    paths += [
        f"{view}?exercise={running.code}" for view in ("/inbox/", "/map/", "/map/wall/", "/statistics/")
    ]
    pages += [Page.open(people.rail, path) for path in (*paths, running.get_absolute_url())]
    for page in pages:
        assert page.html.findtext(".//title").startswith("EXERCISE"), page.path
        assert page.html.xpath("//*[@id='exercise-banner']//strong/text()") == ["EXERCISE"], page.path
    real = Page.open(people.rail, "/incidents/new/")
    assert ("EXERCISE" in real.text, "This form files a REAL report" in real.text) == (False, True)

    api, path = Api(people.reviewer), f"incidents/{INCIDENT}/reports/1/"
    assert Pdf(api.get(f"{path}pdf/").content).holds("EXERCISE · Not a real incident")
    assert "EXERCISE" in api.get(f"{path}methane/").content.decode().splitlines()[0]
    assert Cap(api.get(f"{path}cap/").content).one("status") == ("Exercise",)
    for part in ("", "pdf/", "cap/"):
        assert "exercise" in prefill(people.officer, api.get(path + part).content).json()["file"][0]


@pytest.mark.django_db(transaction=True)
def test_mail_says_exercise_and_webhooks_must_opt_in(people, smtp, receiver, webhook, running):
    Webhook.objects.create(organisation_id="CIVP", url=f"{receiver.address}/willing", takes_exercises=True)
    file_initial(people.rail, exercise=running.code, classification="sensitive")
    act(people.reviewer, "messages", INCIDENT, kind="question", message="Why?")
    deliver()
    assert sorted(message["Subject"] for message in smtp.messages) == [
        f"EXERCISE: {INCIDENT}-R",
        f"EXERCISE: {INCIDENT}: needs your attention",
    ]
    (request,) = receiver.requests
    assert (request.path, b"exercise.report.received" in request.body) == ("/willing", True)


def test_an_incident_never_changes_kind(people, running):
    real, in_exercise = file_initial(people.rail), file_initial(people.rail, exercise=running.code)
    api = Api(people.rail)
    for report, exercise in ((real, running.code), (in_exercise, None), (in_exercise, "practice")):
        assert list(api.file({"type": "update", "exercise": exercise}, report.incident_id).json()) == [
            "exercise"
        ]
    assert api.file({"type": "update"}, in_exercise.incident_id).json()["exercise"] == running.code
    assert list(api.file({"type": "update", "linked_incident_id": INCIDENT}, real.incident_id).json()) == [
        "linked_incident_id"
    ]
    with pytest.raises(DatabaseError), transaction.atomic():
        Incident.objects.filter(pk=INCIDENT).update(exercise="practice")


def test_practice_reaches_nobody(people, webhook, settings):
    settings.CWA_EMAIL_IS_SET_UP = True
    Webhook.objects.update(takes_exercises=True)
    link = Page.open(people.officer, "/exercises/").html.xpath("//a[.='Practise a report']/@href")[0]
    receipt = (
        Page.open(people.officer, link)
        .submit(as_inputs(example("initial", recipients=["CIVP", "FIRE"])))
        .submit()
    )
    assert "EX-WPSG-20220510-01-R" in receipt.text
    assert "It reaches nobody" in receipt.text
    cancel = file_next(people.officer, Incident.objects.get().reports.get(), "cancel")
    assert cancel.recipients == ["CIVP", "FIRE"]
    assert Pdf(report_pdf(cancel)).holds("EXERCISE")
    assert not Delivery.objects.exists()
    assert (
        Api(people.reviewer).get("incidents/EX-WPSG-20220510-01/").status_code,
        listed(people.reviewer, "exercise=practice"),
    ) == (404, [])


def test_nobody_files_practice_for_an_operator(people, settings):
    settings.CWA_EMAIL_IS_SET_UP = True
    api = Api(people.reviewer)
    assert api.file(example("initial", exercise="practice", on_behalf_of="WPSG")).status_code == 403
    form = "/incidents/on-behalf/WPSG/?exercise=practice"
    client = signed_in(people.reviewer)
    assert (client.get(form).status_code, client.post(form).status_code) == (403, 403)
    assert (Incident.objects.count(), Delivery.objects.count()) == (0, 0)

import csv
import io
import logging
import time

import pytest
from django.db import DatabaseError, connection, transaction

from accounts.models import AuditEntry
from cwa_reports.logs import DiscreetFormatter
from tests.support import INCIDENT, PASSWORD, Api, Page, act, example, file_initial, open_form, signed_in

LOG = "/admin/accounts/auditentry/"
REPORT = f"{INCIDENT}-R (1)"


def test_what_is_done_is_logged_without_what_a_report_says(people, client):
    start = AuditEntry.objects.latest("pk").pk
    for email, password in (
        ("typed-my-password", "x"),
        (people.reviewer.email, "wrong"),
        (people.reviewer.email, PASSWORD),
    ):
        client.post(
            "/accounts/login/",
            {"login": email if "@" in email else f"{email}@x.example", "password": password},
        )
    file_initial(people.officer)
    for path in ("", "", "reports/1/pdf/", "reports/1/cap/"):
        client.get(f"/incidents/{INCIDENT}/{path}")
    client.get("/inbox/export.csv?q=landslides&country=GR")
    client.post(f"/incidents/{INCIDENT}/forward/", {"recipients": "FIRE"})
    Api(people.fire).get("reports/")
    client.post("/accounts/logout/")
    entries = AuditEntry.objects.filter(pk__gt=start).order_by("pk")
    assert [
        (each.action, each.actor_organisation, each.subject.split("-20")[0], each.details) for each in entries
    ] == [
        ("sign_in_failed", "", "(no such account)", "from 127.0.0.1"),
        ("sign_in_failed", "", people.reviewer.email, "from 127.0.0.1"),
        ("signed_in", "CIVP", people.reviewer.email, "from 127.0.0.1"),
        ("filed", "WPSG", "WPSG", "to CIVP"),
        ("read", "CIVP", "WPSG", ""),
        ("downloaded", "CIVP", "WPSG", "PDF"),
        ("downloaded", "CIVP", "WPSG", "CAP"),
        ("listed", "CIVP", "incidents", ""),
        ("exported", "CIVP", "incidents", "q country=GR"),
        ("forwarded", "CIVP", "WPSG", "to FIRE"),
        ("read", "FIRE", "WPSG", ""),
        ("signed_out", "CIVP", people.reviewer.email, "from 127.0.0.1"),
    ]
    assert "landslide" not in str(entries.values()).lower()


@pytest.mark.parametrize(
    "path", ["{}/", "{}/reports/1/", "{}/reports/1/methane/", "{}/update/", "api/{}/", "api/{}/reports/1/"]
)
def test_every_way_of_reading_is_logged(people, path):
    file_initial(people.officer)
    client = Api(people.colleague).client
    client.force_login(people.colleague)
    client.get("/" + path.format(f"incidents/{INCIDENT}").replace("api/", "api/v1/"))
    assert list(AuditEntry.objects.filter(action="read").values_list("actor", "subject")) == [
        (people.colleague.email, REPORT)
    ]


def test_administrators_filter_and_export_it_and_operators_see_no_centres_activity(people):
    file_initial(people.officer)
    act(people.reviewer, "notes", note="Ours")
    Page.open(people.admin, "/admin/vocabularies/sector/space.ground/change/").submit(entity_type="=Stations")
    assert (
        "space-based services → =Stations"
        in Page.open(people.admin, "/admin/vocabularies/sector/space.ground/history/").text
    )
    content = signed_in(people.admin).get(f"{LOG}export.csv?action__exact=read&q={INCIDENT}").getvalue()
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (row["actor"], row["subject"]) == (people.reviewer.email, REPORT)
    assert "Nothing was exported" in Page.open(people.admin, f"{LOG}export.csv?at__gte=x").text
    assert people.reviewer.email not in Page.open(people.officer, "/organisation/").text


def test_the_database_keeps_it_as_written(people):
    for statement in ("UPDATE accounts_auditentry SET actor = ''", "DELETE FROM accounts_auditentry"):
        with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
            connection.cursor().execute(statement)


def test_the_servers_log_holds_no_secret_and_no_report_text(people, monkeypatch, caplog):
    def fail(**kwargs):
        raise ValueError(kwargs["given"]["description"])

    monkeypatch.setattr("incidents.api.filing.file_report", fail)
    api = Api(people.officer)
    api.client.raise_request_exception = False
    assert api.file(example("initial")).status_code == 500
    logging.getLogger("django.request").error("Failed: %s", "/accounts/password/reset/key/1-abc123/")
    log = "\n".join(map(DiscreetFormatter().format, caplog.records))
    assert ("ValueError" in log, "in fail" in log) == (True, True)
    assert ("Landslides" in log, "abc123" in log) == (False, False)


@pytest.fixture
def minutes_later(monkeypatch):
    start = time.time()
    return lambda minutes: monkeypatch.setattr(
        "accounts.middleware.time", type("Clock", (), {"time": lambda: start + minutes * 60})
    )


def test_an_idle_sign_in_ends_and_its_draft_stays(people, minutes_later):
    draft = open_form(people.officer).submit(area="Kept", action="stay")
    minutes_later(59)
    assert draft.client.get("/incidents/").status_code == 200
    minutes_later(118)
    assert draft.client.get("/inbox/pulse/", headers={"X-Background": "yes"}).status_code == 200
    minutes_later(121)
    assert draft.client.get("/incidents/").url.startswith("/accounts/login/")
    assert Page.open(people.officer, draft.path).value("area") == "Kept"


def test_a_watched_inbox_lasts_a_shift(people, minutes_later):
    client = signed_in(people.reviewer)
    client.get("/inbox/")
    answers = {}
    for half_hours in range(1, 28):
        minutes_later(half_hours * 30)
        answers[half_hours / 2] = client.get(
            "/inbox/pulse/", headers={"X-Background": "watching"}
        ).status_code
    assert (answers[12], answers[13.5]) == (200, 302)


@pytest.mark.parametrize(
    "path",
    [
        "exchange/delivery/?body__contains=a",
        "exchange/webhook/?secret__gte=w",
        "accounts/person/?id__regex=(",
    ],
)
def test_hidden_columns_cannot_be_probed_by_filter(people, path):
    assert signed_in(people.admin).get(f"/admin/{path}").status_code == 400

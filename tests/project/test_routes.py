"""Every route against every role."""

import uuid

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from accounts.models import Site
from coordination.models import Message
from incidents.models import Draft
from tests.support import INCIDENT, Api, example, file_initial, signed_in

# A visitor who is not signed in; the operator's officer and viewer; the recipient's reviewer and viewer;
# a reviewer and an officer whose organisations were not told; and an administrator.
ROLES = ("visitor", "officer", "viewer", "reviewer", "watcher", "outsider", "rail", "admin")
# 200 and 201 are "ok", a redirect is "go", and one to the sign-in page is "in".
PUBLIC = "ok  ok  ok  ok  ok  ok  ok  ok"
SIGNED_IN = "in  ok  ok  ok  ok  ok  ok  ok"
MEMBERS = "in  ok  ok  ok  ok  ok  ok  403"
READERS = "in  ok  ok  ok  ok  404 404 403"
OFFICERS = "in  ok  403 403 403 403 ok  403"
OWN_OFFICERS = "in  ok  403 403 403 403 404 403"
OWN_OFFICERS_POST = "in  go  403 403 403 403 404 403"
DRAFTERS = "in  ok  403 404 403 404 404 403"
DRAFTERS_GO = "in  go  403 404 403 404 404 403"
REVIEWERS = "in  403 403 go  403 404 403 403"
API_ANYONE = "401 ok  ok  ok  ok  ok  ok  ok"
API_MEMBERS = "401 ok  ok  ok  ok  ok  ok  403"
API_READERS = "401 ok  ok  ok  ok  404 404 403"

ROUTES = {
    "home": {"GET": "in go go go go go go ok"},
    "health": {"GET": PUBLIC},
    "account_login": {"GET": "ok go go go go go go go", "POST": "ok go go go go go go go"},
    "account_logout": {"GET": SIGNED_IN, "POST": "in in in in in in in in"},
    "account_inactive": {"GET": PUBLIC},
    "account_change_password": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "account_reset_password": {"GET": PUBLIC, "POST": PUBLIC},
    "account_reset_password_done": {"GET": PUBLIC},
    "account_reset_password_from_key": {"GET": PUBLIC, "POST": PUBLIC},
    "account_reset_password_from_key_done": {"GET": PUBLIC},
    "find_organisations": {"GET": MEMBERS},
    "sites": {"GET": OFFICERS},
    "new_site": {"GET": OFFICERS, "POST": OFFICERS},
    "site": {"GET": OWN_OFFICERS, "POST": OWN_OFFICERS},
    "delete_site": {"POST": OWN_OFFICERS_POST},
    "incidents:list": {"GET": MEMBERS},
    "incidents:new": {"GET": "in ok 403 go 403 go ok 403", "POST": "in go 403 go 403 go go 403"},
    "incidents:on_behalf": {"GET": "in 403 403 ok 403 ok 403 403"},
    "incidents:new_for": {"GET": "in ok 403 ok 403 403 403 403", "POST": "in go 403 go 403 403 403 403"},
    "incidents:blank": {"GET": OFFICERS},
    "incidents:incident": {"GET": READERS},
    "incidents:follow_up": {"GET": "in ok 403 ok 403 404 404 403", "POST": "in go 403 go 403 404 404 403"},
    "incidents:report": {"GET": READERS},
    "incidents:pdf": {"GET": READERS},
    "incidents:draft": {"GET": DRAFTERS, "POST": DRAFTERS_GO},
    "incidents:check": {"GET": DRAFTERS, "POST": DRAFTERS_GO},
    "incidents:receipt": {"GET": DRAFTERS_GO},
    "incidents:discard": {"POST": DRAFTERS_GO},
    "incidents:restart": {"POST": DRAFTERS_GO},
    "incidents:towns": {"GET": MEMBERS},
    "desk:inbox": {"GET": MEMBERS},
    "desk:pulse": {"GET": MEMBERS},
    "desk:export": {"GET": MEMBERS},
    "desk:map": {"GET": MEMBERS},
    "desk:map_data": {"GET": MEMBERS},
    "desk:wall": {"GET": MEMBERS},
    "desk:statistics": {"GET": MEMBERS},
    "desk:acknowledge": {"POST": "in 403 403 go 403 404 404 403"},
    "desk:assign": {"POST": REVIEWERS},
    "desk:note": {"POST": REVIEWERS},
    "desk:write": {"POST": REVIEWERS},
    "desk:mark_read": {"POST": REVIEWERS},
    "desk:answer": {"POST": OWN_OFFICERS_POST},
    "desk:forward": {"POST": REVIEWERS},
    "desk:waive": {"POST": REVIEWERS},
    "api:acknowledge": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:forward": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:statistics": {"GET": API_MEMBERS},
    "api:me": {"GET": API_ANYONE},
    "api:sectors": {"GET": API_ANYONE},
    "api:hazards": {"GET": API_ANYONE},
    "api:organisations": {"GET": API_ANYONE},
    "api:incidents": {"GET": API_MEMBERS, "POST": "401 ok 403 403 403 403 ok 403"},
    "api:incident": {"GET": API_READERS},
    "api:follow_ups": {"POST": "401 ok 403 403 403 404 404 403"},
    "api:report": {"GET": API_READERS},
    "api:pdf": {"GET": API_READERS},
}
BODIES = {
    "api:incidents": example("initial"),
    "api:follow_ups": example("update"),
    "api:forward": {"recipients": ["FIRE"]},
    "desk:note": {"note": "Text"},
    "desk:write": {"message": "Text", "kind": "advice"},
    "desk:answer": {"answer": "Text"},
    "desk:forward": {"recipients": "FIRE"},
    "desk:waive": {"reason": "Text"},
}


def all_routes(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from all_routes(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name}", entry


@pytest.fixture
def address_of(people):
    report = file_initial(people.officer)
    draft = Draft.objects.create(
        organisation_id="WPSG",
        operator_id="WPSG",
        incident=report.incident,
        type="update",
        based_on=1,
        updated_by=people.officer,
    )
    site = Site.objects.create(organisation_id="WPSG", name="Plant", area="Tripoli", latitude=1, longitude=1)

    message = Message.objects.create(incident=report.incident, centre_id="CIVP", kind="question", text="Why?")

    def address(name):
        pattern = dict(all_routes())[name].pattern
        values = {
            "incident_id": INCIDENT,
            "number": 1,
            "report_type": "update",
            "uidb36": "1",
            "key": uuid.uuid4(),
        }
        values |= {"code": "WPSG", "extension": "csv"}
        values["pk"] = {"incidents": draft, "desk": message}.get(name.partition(":")[0], site).pk
        return reverse(name, kwargs={key: values[key] for key in pattern.regex.groupindex})

    return address


def outcome(people, role, name, method, address):
    person = getattr(people, role, None)
    body = BODIES.get(name, {}) if method == "POST" else {}
    with transaction.atomic():
        if name.startswith("api:"):
            client = Api(person).client if person else Client()
            response = getattr(client, method.lower())(address, body, content_type="application/json")
        else:
            client = signed_in(person) if person else Client()
            response = getattr(client, method.lower())(address, body)
        transaction.set_rollback(True)
    if response.status_code == 302:
        return "in" if response.url.startswith("/accounts/login/") else "go"
    assert "no-store" in response["Cache-Control"]
    return "ok" if response.status_code in (200, 201) else str(response.status_code)


def test_every_route_is_in_the_table():
    assert sorted(name for name, _entry in all_routes()) == sorted(ROUTES)


@pytest.mark.parametrize("name", ROUTES)
def test_each_role_gets_what_the_table_says(people, address_of, name):
    for method in ("GET", "POST", "DELETE"):
        got = {role: outcome(people, role, name, method, address_of(name)) for role in ROLES}
        if method in ROUTES[name]:
            assert got == dict(zip(ROLES, ROUTES[name][method].split(), strict=True)), method
        elif not name.startswith("account_"):
            assert not {"ok", "go"} & set(got.values()), method


def test_a_recipient_that_is_an_operator_cannot_add_to_the_incident(people):
    file_initial(people.officer, recipients=["RAIL"])
    assert signed_in(people.rail).get(f"/incidents/{INCIDENT}/update/").status_code == 403
    assert Api(people.rail).file(example("update"), INCIDENT).status_code == 403


def test_a_browser_session_does_not_open_the_api_and_forms_need_their_token(people):
    client = Client(enforce_csrf_checks=True)
    client.force_login(people.officer)
    assert client.get("/api/v1/me/").status_code == 401
    assert client.post("/incidents/new/").status_code == 403


def test_security_headers(people):
    response = signed_in(people.officer).get("/incidents/")
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]
    assert (response["X-Frame-Options"], response["Referrer-Policy"]) == ("DENY", "same-origin")

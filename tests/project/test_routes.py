"""Every route against every role."""

import pytest
from django.db import transaction
from django.test import Client

from tests.project.routes import BODIES, ROLES, ROUTES, all_routes, set_scene
from tests.support import INCIDENT, Api, example, file_initial, signed_in


@pytest.fixture
def address_of(people):
    return set_scene(people)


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
        return "in" if response.url.startswith(("/accounts/login/", "/admin/login/")) else "go"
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
        elif not name.startswith(("account_", "socialaccount_", "mfa_", "admin:")):
            assert not {"ok", "go"} & set(got.values()), method


def test_no_page_that_an_administrator_can_open_holds_a_report(people, address_of):
    client = Api(people.admin).client
    client.force_login(people.admin)
    content = b"".join(
        client.get(address_of(name)).getvalue()
        for name in ROUTES
        if "GET" in ROUTES[name] and name != "api:schema"
    )
    assert INCIDENT.encode() in content
    assert [
        name for name in ("description", "impacts", "area") if example("initial")[name].encode() in content
    ] == []


@pytest.mark.parametrize("role", ["officer", "reviewer", "admin"])
def test_without_a_second_factor_every_page_leads_to_setting_one_up(people, address_of, settings, role):
    settings.CWA_REQUIRE_MFA = True
    client = signed_in(getattr(people, role))
    guarded = [name for name, entry in all_routes() if getattr(entry.callback, "login_required", True)]
    passed = {
        name
        for name in guarded
        for method in (client.get, client.post)
        if method(address_of(name)).headers.get("Location") != "/accounts/2fa/"
    }
    assert passed <= {
        "mfa_index",
        "mfa_activate_totp",
        "mfa_add_webauthn",
        "account_reauthenticate",
        "account_logout",
    }
    assert {"admin:index", "incidents:pdf", "tokens", "desk:export"} <= set(guarded)


def test_a_recipient_that_is_an_operator_cannot_add_to_the_incident(people):
    file_initial(people.officer, recipients=["RAIL"])
    assert signed_in(people.rail).get(f"/incidents/{INCIDENT}/update/").status_code == 403
    assert Api(people.rail).file(example("update"), INCIDENT).status_code == 403


def test_a_browser_session_does_not_open_the_api_and_forms_need_their_token(people):
    client = Client(enforce_csrf_checks=True)
    client.force_login(people.officer)
    assert client.get("/api/v1/me/").status_code == 401
    assert client.post("/incidents/new/").status_code == 403


def test_signing_out_removes_the_cookie(people):
    assert signed_in(people.officer).post("/accounts/logout/").cookies["sessionid"]["max-age"] == 0


def test_security_headers(people):
    response = signed_in(people.officer).get("/incidents/")
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]
    assert (response["X-Frame-Options"], response["Referrer-Policy"]) == ("DENY", "same-origin")

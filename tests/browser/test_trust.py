import re
import time
from urllib.parse import urlsplit

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client
from playwright.sync_api import expect

from accounts.models import Person
from tests.browser.conftest import sign_in
from tests.browser.steps import check_and_send, fill_in
from tests.identity_provider import Provider
from tests.project.processes import database_url, environment, serving
from tests.support import INCIDENT, PASSWORD, example


def set_up_authenticator(page):
    page.get_by_role("link", name="Set up an app").click()
    secret = page.locator("#authenticator_secret").inner_text()
    page.locator("[name=code]").fill(format_hotp_value(hotp_value(secret, int(time.time() // 30))))
    page.get_by_role("button", name="Continue").click()
    codes = page.locator("#recovery-codes").inner_text().split()
    page.get_by_role("link", name="Continue").click()
    return codes


def test_from_an_empty_database_to_a_report_with_no_command_but_serve(visit, tmp_path):
    with serving(environment(tmp_path, CWA_REQUIRE_MFA="true")) as (_process, address, printed):
        link = re.search(r"http\S+/first-run/\S+", printed)[0]
        admin = visit(None, link, base_url=address)
        for label, text in (
            ("Your name", "Admin"),
            ("Email", "admin@ministry.example"),
            ("Password", PASSWORD),
            ("The same password again", PASSWORD),
        ):
            admin.get_by_label(label, exact=True).fill(text)
        admin.get_by_role("button", name="Create the account").click()
        set_up_authenticator(admin)
        assert admin.request.get(link).status == 404

        for step, code, name in (
            ("Add an authority", "CIVP", "Civil Protection"),
            ("Add an operator", "WPSG", "Water"),
        ):
            admin.get_by_role("link", name=step).click()
            for field, text in {
                "code": code,
                "name": name,
                "country": "Greece",
                "time_zone": "Athens",
                "phone": "2101234567",
            }.items():
                admin.locator(f"[name={field}]").fill(text)
            expect(admin.locator("[name=sector]")).to_be_visible(visible=code == "WPSG")
            if code == "WPSG":
                admin.locator("[name=sector]").select_option("drinking-water.suppliers")
            admin.get_by_role("button", name="Save", exact=True).click()
            admin.get_by_role("navigation", name="Main").get_by_text("Administration").click()
        admin.get_by_role("link", name="Invite the operator's liaison officer").click()
        admin.locator("[name=email]").fill("officer@wpsg.example")
        admin.locator("[name=name]").fill("Officer")
        admin.get_by_role("button", name="Save", exact=True).click()
        admin.get_by_role("button", name="Show a link to hand over").click()

        officer = visit(None, admin.locator("#link").inner_text(), base_url=address)
        for name in ("password1", "password2"):
            officer.locator(f"[name={name}]").fill(PASSWORD)
        expect(officer.locator("#account")).to_have_text("officer@wpsg.example")
        officer.get_by_role("button", name="Save password").click()
        expect(officer.get_by_role("heading", name="Password saved")).to_be_visible()
        expect(officer.locator(".notice")).to_have_count(0)
        sign_in(officer, Person(email="officer@wpsg.example"))
        codes = set_up_authenticator(officer)
        officer.get_by_role("link", name="Report a new incident").click()
        fill_in(officer, example("initial"))
        assert check_and_send(officer) == f"{INCIDENT}-R"

        officer.context.clear_cookies()
        sign_in(officer, Person(email="officer@wpsg.example"))
        officer.locator("[name=code]").fill(codes[0])
        officer.locator("[name=code]").press("Enter")
        expect(officer.get_by_text(INCIDENT).first).to_be_visible()


def test_a_passkey_is_enough_and_the_last_factor_cannot_be_removed(visit, people, settings):
    settings.CWA_REQUIRE_MFA = True
    page = visit(None)
    device = page.context.new_cdp_session(page)
    device.send("WebAuthn.enable")
    abilities = dict.fromkeys(["hasResidentKey", "hasUserVerification", "isUserVerified"], True)
    device.send(
        "WebAuthn.addVirtualAuthenticator",
        {"options": {"protocol": "ctap2", "transport": "internal", **abilities}},
    )
    sign_in(page, people.reviewer)
    page.get_by_role("link", name="Add a passkey").click()
    page.locator("[name=passwordless]").check()
    page.get_by_role("button", name="Add", exact=True).click()
    page.get_by_role("link", name="Continue").click()
    page.context.clear_cookies()
    page.goto("/inbox/")
    page.get_by_role("button", name="Sign in with a passkey").click()
    expect(page.get_by_role("heading", name="Inbox")).to_be_visible()
    assert [each["expires"] for each in page.context.cookies() if each["name"] == "sessionid"] == [-1]
    page.context.clear_cookies()
    page.goto("/inbox/")
    page.get_by_label("Email").fill(people.reviewer.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.locator("#use-passkey").click()
    expect(page.get_by_role("heading", name="Inbox")).to_be_visible()
    key = people.reviewer.authenticator_set.get(type="webauthn")
    page.goto(f"/accounts/2fa/webauthn/keys/{key.pk}/remove/")
    expect(page.get_by_text("your last second factor")).to_be_visible()
    assert people.reviewer.authenticator_set.filter(type="webauthn").exists()


@pytest.mark.django_db(transaction=True)
def test_single_sign_on_is_for_invited_people_only_and_throttling_holds_across_processes(
    visit, people, tmp_path
):
    Person.objects.filter(pk=people.officer.pk).update(password="!")
    with Provider() as provider:
        oidc = {
            "CWA_OIDC_ISSUER": provider.address,
            "CWA_OIDC_CLIENT_ID": "cwa",
            "CWA_OIDC_CLIENT_SECRET": "s3cret",
        }
        env = environment(
            tmp_path,
            DATABASE_URL=database_url(),
            CWA_OIDC_NAME="Ministry",
            CWA_REQUIRE_MFA="true",
            NO_PROXY="*",
            **oidc,
        )
        with serving(env) as (_process, address, _printed):
            for claims, expected in (
                ({"sub": "1", "email": "stranger@wpsg.example", "email_verified": True}, "Not invited"),
                ({"sub": "2", "email": people.officer.email, "email_verified": False}, "Not invited"),
                (
                    {"sub": "3", "email": people.officer.email.upper(), "email_verified": True},
                    "Second factor",
                ),
                ({"sub": "4", "email": people.officer.email, "email_verified": True}, "Not invited"),
            ):
                provider.claims = claims
                page = visit(None, "/accounts/login/", base_url=address, also_calls=provider.address)
                page.get_by_role("button", name="Sign in with Ministry").click()
                expect(page.get_by_role("heading", level=1)).to_have_text(expected)
                if expected == "Second factor":
                    assert len(set_up_authenticator(page)) == 10
            assert not Person.objects.filter(email__startswith="stranger").exists()

            # Five failures in this process shut the door of the other.
            wrong = {"login": people.rail.email, "password": "wrong"}
            for _attempt in range(5):
                Client(headers={"Host": urlsplit(address).netloc}).post("/accounts/login/", wrong)
            page.goto("/accounts/login/")
            page.get_by_label("Email").fill(people.rail.email)
            page.get_by_label("Password").fill("wrong")
            page.get_by_label("Password").press("Enter")
            expect(page.get_by_text("Too many failed")).to_be_visible()

import io
from urllib.parse import urlsplit

import pytest
import requests
from django.core.management import call_command
from django.test import Client

from tests.identity_provider import Provider
from tests.servers import tls_for_localhost
from tests.support import Page, text_of


@pytest.fixture
def use(settings):
    """Points the installation at a provider."""

    def configure(provider):
        app = {"provider_id": "sso", "name": "Ministry", "client_id": "cwa", "secret": "s3cret"}
        app["settings"] = {"server_url": provider.address}
        configured = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": configured | {"APPS": [app]}}
        return provider

    return configure


@pytest.fixture
def provider(use):
    with Provider() as server:
        yield use(server)


def sign_on(provider, person, sub="1"):
    """The address of whoever is signed in afterwards, or else the last page."""
    provider.claims = {"sub": sub, "email": person.email, "email_verified": True}
    client = Client(raise_request_exception=False)
    response = client.post("/accounts/oidc/sso/login/")
    if response.status_code == 302:
        back = urlsplit(requests.get(response.url, allow_redirects=False, verify=False).headers["Location"])
        response = client.get(f"{back.path}?{back.query}")
    if response.status_code == 302:
        return client.get("/profile/").wsgi_request.user.email
    return f"{response.status_code} {text_of(response)}"


def test_the_same_sub_at_another_issuer_is_another_person(people, provider, use):
    assert sign_on(provider, people.officer) == people.officer.email
    with Provider() as successor:
        use(successor)
        assert sign_on(successor, people.rail) == people.rail.email
        assert sign_on(successor, people.officer, sub="2") == people.officer.email
        assert "Not invited" in sign_on(successor, people.officer, sub="3")
    assert people.officer.socialaccount_set.count() == 1


@pytest.mark.parametrize("way", ["command", "page"])
def test_an_identity_can_be_cleared(people, provider, way):
    sign_on(provider, people.officer)
    assert "Not invited" in sign_on(provider, people.officer, sub="new")
    if way == "command":
        call_command("reset_sign_in", people.officer.email, stdout=io.StringIO())
    else:
        page = Page.open(people.admin, f"/admin/accounts/person/{people.officer.pk}/sign-in/")
        page.submit(wish=page.html.xpath("//button[contains(., 'single sign-on')]/@value")[0])
    assert sign_on(provider, people.officer, sub="new") == people.officer.email
    assert "single sign-on identity removed" in Page.open(people.colleague, "/organisation/").text


def test_the_email_address_may_be_in_the_id_token_alone(people, provider):
    provider.userinfo = {"sub": "1"}
    assert sign_on(provider, people.officer) == people.officer.email


def test_userinfo_about_someone_else_is_refused(people, provider):
    provider.userinfo = {"sub": "2", "email": people.rail.email, "email_verified": True}
    assert "an answer that cannot be used" in sign_on(provider, people.officer)


def test_an_expired_client_secret_is_named(people, provider, caplog):
    provider.is_secret_expired = True
    assert "client secret. It may have expired" in sign_on(provider, people.officer)
    assert ("CWA_OIDC_CLIENT_SECRET" in caplog.text, "s3cret" in caplog.text) == (True, False)


def test_a_provider_that_is_down_is_named(people, provider, caplog):
    provider.stop()
    page = sign_on(provider, people.officer)
    assert (page[:3], "The sign-in service cannot be reached" in page) == ("503", True)
    assert "The provider is down" in caplog.text


@pytest.mark.filterwarnings("ignore:Unverified HTTPS")
def test_an_in_house_authority_is_named_and_can_be_trusted(people, use, settings, tmp_path, caplog):
    with Provider(tls=tls_for_localhost(tmp_path / "ca.pem")) as provider:
        use(provider)
        assert "does not trust the certificate" in sign_on(provider, people.officer)
        assert "set CWA_OIDC_CA_FILE" in caplog.text
        settings.CWA_OIDC_CA_FILE = str(tmp_path / "ca.pem")
        assert sign_on(provider, people.officer) == people.officer.email


def test_an_old_callback_says_to_try_again(people, provider, client):
    assert "took too long" in text_of(client.get("/accounts/oidc/sso/login/callback/?code=c&state=old"))

import io
import re

import pytest
from django.core.management import CommandError, call_command

from accounts.models import Person, Token
from tests.support import PASSWORD, Api, Page, text_of


def run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


def sign_in(client, email, password=PASSWORD):
    return client.post("/accounts/login/", {"login": email, "password": password}, follow=True)


def test_a_new_person_signs_in_with_the_password_from_standard_input(people, client, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long pass phrase\n"))
    run(
        "add_user",
        "New@WPSG.example",
        "--organisation=wpsg",
        "--role=officer",
        "--name=New",
        "--password-stdin",
    )
    assert "Report a new incident" in text_of(sign_in(client, "NEW@wpsg.example", "a long pass phrase"))


def test_the_link_to_choose_a_password_works_once(people, client):
    output = run("add_user", "new@wpsg.example", "--organisation=WPSG", "--role=viewer", "--name=New")
    link = re.search(r"http://127.0.0.1:8000(\S+)", output)[1]
    Page(client, client.get(link, follow=True)).submit(password1=PASSWORD, password2=PASSWORD)
    assert "has been used" in text_of(client.get(link, follow=True))
    assert "no open incidents" in text_of(sign_in(client, "new@wpsg.example"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a@b.example --organisation=NONE --role=officer", "no organisation NONE"),
        ("a@b.example --organisation=CIVP --role=officer", "reviewer or viewer"),
        ("a@b.example --organisation=WPSG --role=reviewer", "officer or viewer"),
        ("a@b.example --role=officer", "Give an organisation"),
        ("nonsense --organisation=WPSG --role=officer", "email address"),
        ("Officer@wpsg.example --organisation=WPSG --role=officer", "already an account"),
        ("a@b.example --organisation=WPSG --role=officer --password-stdin", "too short"),
    ],
)
def test_add_user_says_why_not_and_adds_nobody(people, monkeypatch, arguments, message):
    monkeypatch.setattr("sys.stdin", io.StringIO("short\n"))
    before = Person.objects.count()
    with pytest.raises(CommandError, match=message):
        run("add_user", *arguments.split(), "--name=Name")
    assert Person.objects.count() == before


def test_a_token_is_printed_alone_and_stored_hashed(people, client):
    (secret,) = run("add_token", "officer@wpsg.example").splitlines()
    me = client.get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}).json()
    assert (me["email"], me["organisation"], me["role"]) == ("officer@wpsg.example", "WPSG", "officer")
    assert secret not in str(Token.objects.values())


def test_a_deactivated_person_is_shut_out(people, client):
    api = Api(people.officer)
    sign_in(client, people.officer.email)
    Person.objects.filter(pk=people.officer.pk).update(is_active=False)
    assert api.get("me/").status_code == 401
    assert client.get("/incidents/").url.startswith("/accounts/login/")


def test_there_is_no_sign_up(people, client):
    assert client.get("/accounts/signup/").status_code == 404
    assert "sign up" not in text_of(client.get("/accounts/login/")).lower()


def test_guessing_passwords_is_throttled(people, client):
    for _attempt in range(5):
        assert "not correct" in text_of(sign_in(client, people.officer.email, "wrong"))
    assert "Too many" in text_of(sign_in(client, people.officer.email))


def test_without_email_no_page_claims_to_have_sent_any(people, client):
    response = client.post("/accounts/password/reset/", {"email": people.officer.email}, follow=True)
    assert "Email is not set up" in text_of(response)


def test_sites_are_typed_like_reports(people):
    form = Page.open(people.officer, "/sites/new/")
    refused = form.submit(name="Plant", area="Tripoli", latitude="95", longitude="22,363")
    assert "outside -90 to 90" in refused.text
    assert "Saved Plant" in refused.submit(latitude="37°31'04.8\"N", elevation="1000 ft").text
    site = people.officer.organisation.sites.get()
    assert (site.latitude, site.longitude, site.elevation) == (37.518, 22.363, 304.8)
    assert "already have a site" in form.submit(name="Plant", area="A", latitude="1", longitude="1").text

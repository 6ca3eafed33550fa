import io
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from accounts.api.authentication import BearerAuthentication
from accounts.models import AccessChange, Person, Token
from accounts.people import invite, save_person
from tests.releases.content import all_rows
from tests.support import Api, Page, deliver, example, file_initial, signed_in, text_of


@pytest.fixture
def manager(people):
    Person.objects.filter(pk=people.viewer.pk).update(is_manager=True)
    return Person.objects.get(pk=people.viewer.pk)


def changes_at(code):
    return [each.entry for each in AccessChange.objects.filter(organisation=code).order_by("pk")]


@pytest.mark.django_db(transaction=True)
def test_a_manager_invites_deactivates_and_resets(people, manager, smtp):
    page = Page.open(manager, "/people/").submit(
        email="New@wpsg.example", name="New officer", role="officer", phone="2710 123456"
    )
    page.submit(action="email")
    new = Person.objects.get(email="new@wpsg.example")
    assert (new.organisation_id, new.role, new.phone) == ("WPSG", "officer", "+302710123456")
    deliver()
    assert [each["Subject"] for each in smtp.messages if each["To"] == new.email] == [
        "Your account for incident reports"
    ]

    api, session = Api(people.officer), signed_in(people.officer)
    people.officer.authenticator_set.create(type="totp", data={"secret": "A" * 32})
    page = Page.open(manager, f"/people/{people.officer.pk}/")
    assert "/accounts/password/reset/key/" in page.submit(action="link").text
    page.submit(action="remove_factors")
    assert (api.get("me/").status_code, session.get("/incidents/").status_code) == (401, 302)
    page.submit(action="deactivate")
    assert not Person.objects.get(pk=people.officer.pk).is_active
    assert "reset/key" not in page.submit(action="link").text
    page.submit(action="activate")
    assert not Person.objects.get(pk=people.officer.pk).is_active
    assert [(each.actor, each.subject) for each in changes_at("WPSG")] == [
        (manager.email, new.email),
        *[(manager.email, people.officer.email)] * 3,
    ]


def test_a_manager_reaches_no_other_organisation_and_makes_no_administrator(people, manager):
    page = Page.open(manager, "/people/")
    assert people.rail.email not in page.text
    page.submit(
        email="x@example.org", name="X", role="viewer", is_admin="on", is_manager="on", organisation="RAIL"
    )
    added = Person.objects.get(email="x@example.org")
    assert (added.organisation_id, added.is_admin, added.is_manager) == ("WPSG", False, False)
    assert "Select a valid choice" in page.submit(email="y@example.org", name="Y", role="reviewer").text
    assert "already an account" in page.submit(email=people.rail.email, name="Y", role="officer").text
    Person.objects.filter(pk=people.colleague.pk).update(is_admin=True)
    before = all_rows()["accounts.Person"]
    for person, status in (
        (people.rail, 404),
        (people.reviewer, 404),
        (people.admin, 404),
        (people.colleague, 403),
        (manager, 403),
    ):
        for action in ("link", "email", "deactivate", "remove_factors"):
            assert page.client.post(f"/people/{person.pk}/", {"action": action}).status_code == status
    assert all_rows()["accounts.Person"] == before


def test_the_right_is_announced_and_does_not_move_with_the_person(people):
    person = Person.objects.get(pk=people.officer.pk)
    person.is_manager = True
    save_person(person, actor=people.admin)
    assert changes_at("WPSG")[-1].changes_in_words == "Manager: Yes"
    person.organisation_id = "RAIL"
    save_person(person, actor=people.admin)
    assert signed_in(person).get("/people/").status_code == 403


@pytest.mark.parametrize("change", [{"is_admin": True}, {"organisation_id": "RAIL"}])
@pytest.mark.parametrize("has_used_it", [True, False])
def test_a_link_that_a_manager_took_opens_nothing_after_a_promotion_or_a_move(
    people, manager, change, has_used_it
):
    page = Page.open(manager, f"/people/{people.officer.pk}/").submit(action="link")
    link, client = urlsplit(page.html.get_element_by_id("link").text).path, Client()
    chosen = {"password1": "the manager knows this", "password2": "the manager knows this"}
    if has_used_it:
        client.post(client.get(link).url, chosen)
    person = Person.objects.get(pk=people.officer.pk)
    assert person.check_password(chosen["password1"]) == has_used_it
    for name, value in change.items():
        setattr(person, name, value)
    save_person(person, actor=people.admin)
    client.post(client.get(link).headers.get("Location", link), chosen)
    assert not Person.objects.get(pk=person.pk).has_usable_password()
    assert client.get("/incidents/").status_code == 302


def import_people(tmp_path, text, *arguments):
    (tmp_path / "people.csv").write_text(text)
    printed = io.StringIO()
    call_command("import_people", tmp_path / "people.csv", *arguments, stdout=printed)
    return printed.getvalue()


PEOPLE = """email,name,organisation,role,phone,language
Anna@wpsg.example,Άννα,wpsg,officer,2710 123456,el
ben@civp.example,Ben,CIVP,Reviewer,,
viewer@wpsg.example,Press office,RAIL,viewer,,Deutsch
"""


def test_people_are_imported_and_their_organisations_told(people, manager, tmp_path):
    api = Api(manager)
    assert "would be added: 2, changed: 1" in import_people(tmp_path, PEOPLE, "--dry-run")
    assert (api.get("me/").status_code, changes_at("WPSG")) == (200, [])
    assert "added: 2, changed: 1" in import_people(tmp_path, PEOPLE)
    anna, moved = Person.objects.get(email="anna@wpsg.example"), Person.objects.get(pk=manager.pk)
    assert (anna.name, anna.phone, anna.language, anna.has_usable_password()) == (
        "Άννα",
        "+302710123456",
        "el",
        False,
    )
    assert (moved.organisation_id, moved.is_manager, moved.language, api.get("me/").status_code) == (
        "RAIL",
        False,
        "de",
        401,
    )
    assert [len(changes_at(code)) for code in ("WPSG", "CIVP", "RAIL")] == [2, 1, 1]
    assert "unchanged: 3" in import_people(tmp_path, PEOPLE)
    call_command("export_list", "people", tmp_path / "all.xlsx")
    printed = io.StringIO()
    call_command("import_people", tmp_path / "all.xlsx", stdout=printed)
    assert "added: 0, changed: 0" in printed.getvalue()


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("nobody,X,WPSG,officer,,", "Row 5, column email"),
        ("ANNA@wpsg.example,X,WPSG,officer,,", "Row 5, column email"),
        ("x@x.example,,WPSG,officer,,", "Row 5, column name"),
        ("x@x.example,X,NONE,officer,,", "Row 5, column organisation"),
        ("x@x.example,X,,,,", "Row 5, column organisation"),
        ("x@x.example,X,WPSG,reviewer,,", "the role is officer or viewer"),
        ("x@x.example,X,WPSG,admin,,", "Row 5, column role"),
        ("x@x.example,X,WPSG,officer,12,", "Row 5, column phone"),
        ("x@x.example,X,WPSG,officer,,Klingon", "Row 5, column language"),
    ],
)
def test_one_bad_row_imports_nobody(people, tmp_path, row, fault):
    before = all_rows()["accounts.Person"]
    with pytest.raises(CommandError, match=fault):
        import_people(tmp_path, PEOPLE + row)
    assert all_rows()["accounts.Person"] == before


def test_an_administrator_imports_and_then_invites(people, smtp):
    client, file = signed_in(people.admin), io.BytesIO(PEOPLE.encode())
    file.name = "people.csv"
    preview = Page(client, client.post("/admin/accounts/person/import/", {"file": file}))
    assert "anna@wpsg.example" in preview.text
    assert not Person.objects.filter(name="Ben").exists()
    client.post(preview.path, dict(preview.html.xpath("//form[input[@name='seal']]")[0].form_values()))
    everyone = list(Person.objects.values_list("pk", flat=True))
    invited = client.post(
        "/admin/accounts/person/", {"action": "invite_by_email", "_selected_action": everyone}, follow=True
    )
    assert "Invitations queued: 2." in text_of(invited)


def test_the_details_of_a_person_who_has_left_are_erased(people, smtp):
    person = Person.objects.get(pk=people.officer.pk)
    report = file_initial(person, reporter="Duty engineer", email="duty@wpsg.example")
    person.authenticator_set.create(type="totp", data={"secret": "A" * 32})
    person.socialaccount_set.create(provider="sso", uid="1", extra_data={"email": person.email})
    invite(person, actor=None, by_email=True)
    client, path = signed_in(people.admin), f"/admin/accounts/person/{person.pk}/erase/"
    assert "Deactivate the account first." in text_of(client.post(path, follow=True))
    Person.objects.filter(pk=person.pk).update(is_active=False, phone="+302710999999")
    assert "are erased" in text_of(client.post(path, follow=True))
    rows = all_rows()
    for text in (person.name, "+302710999999", "A" * 32):
        assert [table for table in rows if text in str(rows[table])] == []
    # The second is the email that told the organisation of the password link.
    assert [table for table in rows if person.email in str(rows[table])] == [
        "accounts.AuditEntry",
        "exchange.Delivery",
    ]
    assert (
        Api(people.reviewer).get(f"incidents/{report.incident_id}/reports/1/").json()["reporter"]
        == "Duty engineer"
    )
    assert client.post(path.replace("erase", "change"), {"is_active": "on"}).status_code == 403


def test_a_subclass_of_the_token_check_may_return_no_token(people, rf):
    class OwnCheck(BearerAuthentication):
        def authenticate_credentials(self, key):
            return people.officer, None

    request = rf.post("/", headers={"Authorization": "Bearer own"})
    assert OwnCheck().authenticate(request) == (people.officer, None)


def test_a_token_can_be_read_only_and_can_expire(people):
    page = Page.open(people.officer, "/tokens/")
    assert "from 1 to 3650 days" in page.submit(name="Wall", days="0").text
    page = page.submit(name="Wall", days="30", read_only="on")
    client = Client(headers={"Authorization": f"Bearer {page.html.get_element_by_id('secret').text}"})
    assert client.get("/api/v1/incidents/").status_code == 200
    for method, path in (("post", "incidents/"), ("put", "escalation/"), ("delete", "dependencies/1/")):
        refused = getattr(client, method)(
            f"/api/v1/{path}", example("initial"), content_type="application/json"
        )
        assert (refused.status_code, refused.json()) == (403, {"detail": "This token can only read."})
    assert timedelta(days=29) < Token.objects.get().expires_at - timezone.now() <= timedelta(days=30)
    Token.objects.update(expires_at=timezone.now())
    refused = client.get("/api/v1/me/")
    assert (refused.status_code, refused.json()) == (401, {"detail": "This token has expired."})
    call_command("add_token", people.rail.email, "--read-only", "--days", "7", stdout=io.StringIO())
    assert people.rail.tokens.filter(is_read_only=True, expires_at__isnull=False).exists()

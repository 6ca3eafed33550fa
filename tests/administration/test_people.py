import re

import pytest
from django.test import Client

from accounts.models import Organisation, Person
from coordination.models import Handling
from exchange.models import Delivery, Webhook
from tests.servers import body_of
from tests.support import (
    INCIDENT,
    PASSWORD,
    Api,
    Page,
    act,
    deliver,
    file_initial,
    listed,
    open_form,
    signed_in,
)

PEOPLE = "/admin/accounts/person/"


def edit(people, person, **changes):
    page = Page.open(people.admin, f"{PEOPLE}{person.pk}/change/")
    values = {name: text for name, text in (page.values | changes).items() if text is not None}
    return Page(page.client, page.client.post(page.path, values, follow=True))


def choose_password(message):
    client = Client()
    link = re.search(r"http://127.0.0.1:8000(/accounts/\S+)", body_of(message))[1]
    Page(client, client.get(link, follow=True)).submit(
        password1="another long one", password2="another long one"
    )
    credentials = {"login": message.delivered_to[0], "password": "another long one"}
    return Page(client, client.post("/accounts/login/", credentials, follow=True))


@pytest.mark.django_db(transaction=True)
def test_invitation_and_password_reset_by_email(people, smtp, client):
    form = Page.open(people.admin, f"{PEOPLE}add/")
    details = {"email": "New@wpsg.example", "name": "New", "organisation": "WPSG"}
    assert "officer or viewer" in form.submit(details, role="reviewer").text
    assert "is queued" in form.submit(details, role="officer").submit(wish="email").text
    for address in (people.rail.email, "nobody@rail.example"):
        client.post("/accounts/password/reset/", {"email": address}, headers={"Host": "elsewhere.example"})
    deliver()
    mail = {message.delivered_to[0]: message for message in smtp.messages}
    assert set(mail) == {"new@wpsg.example", "technical@wpsg.example", people.rail.email}
    assert "/reset/key/" not in body_of(mail["technical@wpsg.example"])
    assert "Water Provision" in choose_password(mail["new@wpsg.example"]).text
    assert "Example Rail" in choose_password(mail[people.rail.email]).text
    assert not Delivery.objects.exclude(body="").exists()


def test_deactivation_ends_sign_ins_and_tokens_for_good(people):
    file_initial(people.officer)
    act(people.reviewer, "assign", colleague=people.reviewer.pk)
    api, browser, unused_browser = (
        Api(people.reviewer),
        signed_in(people.reviewer),
        signed_in(people.reviewer),
    )
    edit(people, people.reviewer, is_active=None)
    assert (api.get("me/").status_code, browser.get("/inbox/").status_code) == (401, 302)
    assert Handling.objects.get().assigned_to is None
    assert listed(people.watcher) == [INCIDENT]
    edit(people, people.reviewer, is_active="on")
    assert (api.get("me/").status_code, unused_browser.get("/inbox/").status_code) == (401, 302)


def test_a_person_who_moves_takes_nothing_along(people):
    file_initial(people.officer)
    draft, api = (
        open_form(people.officer, "update").submit(impacts="Ours", action="stay"),
        Api(people.officer),
    )
    edit(people, people.officer, organisation="RAIL")
    moved = Person.objects.get(pk=people.officer.pk)
    assert (listed(moved), api.get("me/").status_code, signed_in(moved).get(draft.path).status_code) == (
        [],
        401,
        404,
    )
    assert listed(people.colleague) == [INCIDENT]
    assert Page.open(people.colleague, draft.path).value("impacts") == "Ours"


def test_an_administrator_cannot_lock_themselves_out(people):
    assert "cannot lock yourself out" in edit(people, people.admin, is_active=None).text


def test_officers_keep_their_own_details(people):
    Page.open(people.officer, "/profile/").submit(name="Shift lead", phone="210 999 9999")
    Page.open(people.officer, "/organisation/").submit(authorised_person="Director")
    form = open_form(Person.objects.get(pk=people.officer.pk))
    assert [form.value(name) for name in ("reporter", "phone", "authorised_person")] == [
        "Shift lead",
        "+302109999999",
        "Director",
    ]


def change_organisation(people, **changes):
    Page.open(people.admin, "/admin/accounts/organisation/WPSG/change/").submit(changes)


def sign_in_page(people):
    return Page.open(people.admin, f"{PEOPLE}{people.officer.pk}/sign-in/")


WAYS_IN = {
    "Role: Viewer": lambda people, hook: edit(people, people.admin, organisation="WPSG", role="viewer"),
    "Email: officer@wpsg.example → spy@x.example": lambda people, hook: edit(
        people, people.officer, email="spy@x.example"
    ),
    "password link handed over": lambda people, hook: sign_in_page(people).submit(wish="link"),
    "second factors removed": lambda people, hook: sign_in_page(people).submit(wish="remove_factors"),
    "Duty email address: technical@wpsg.example → spy@x.example": lambda people, hook: change_organisation(
        people, email="spy@x.example"
    ),
    "Competent authorities: CIVP → CIVP NCIP": lambda people, hook: change_organisation(
        people, competent_authorities=["CIVP", "NCIP"]
    ),
    "Telephone: +302101234567 → +302101234500": lambda people, hook: change_organisation(
        people, phone="+302101234500"
    ),
    "Default recipients: RAIL": lambda people, hook: change_organisation(people, default_recipients=["RAIL"]),
    "Webhook: 127.0.0.1": lambda people, hook: Page.open(people.admin, "/admin/exchange/webhook/add/").submit(
        organisation="WPSG", url=hook.url
    ),
}


@pytest.mark.parametrize("told", WAYS_IN)
def test_the_organisation_is_told_of_each_way_an_administrator_could_gain_access(
    people, webhook, settings, told
):
    settings.CWA_EMAIL_IS_SET_UP = True
    assert "See what changed" not in Page.open(people.colleague, "/incidents/").text
    WAYS_IN[told](people, webhook)
    assert "See what changed" in Page.open(people.colleague, "/incidents/").text
    assert told in Page.open(people.colleague, "/organisation/").text
    assert told in Delivery.objects.get(address="technical@wpsg.example").body
    assert told not in Page.open(people.rail, "/organisation/").text
    signed_in(people.colleague).post("/organisation/seen/")
    assert "See what changed" not in Page.open(people.colleague, "/incidents/").text


def test_an_operator_added_in_the_browser_is_checked_like_an_imported_one(people):
    form = Page.open(people.admin, "/admin/accounts/organisation/add/")
    typed = {
        "kind": "operator",
        "code": "gr1d",
        "name": "Grid",
        "country": "Greece",
        "time_zone": "athens",
        "phone": "210 123 4571",
    }
    refused = form.submit(typed, competent_authorities=["RAIL"]).text
    assert all(message in refused for message in ("four letters", "needs a sector", "RAIL is an operator"))
    form.submit(typed, code="grid", sector="energy.electricity.transmission", competent_authorities=["CIVP"])
    grid = Organisation.objects.get(pk="GRID")
    assert (grid.country, grid.time_zone, grid.phone, grid.competent_codes()) == (
        "GR",
        "Europe/Athens",
        "+302101234571",
        ["CIVP"],
    )
    assert "already exists" in form.submit(typed, code="wpsg", sector="energy.electricity.transmission").text


def test_a_password_alone_stops_working_once_a_second_factor_exists(people, settings):
    settings.CWA_REQUIRE_MFA = True
    client = Client()
    client.post("/accounts/login/", {"login": people.officer.email, "password": PASSWORD})
    people.officer.authenticator_set.create(type="totp", data={"secret": "A" * 32})
    assert client.get("/incidents/").url.startswith("/accounts/login/")
    assert (
        client.post("/accounts/login/", {"login": people.officer.email, "password": PASSWORD}).url
        == "/accounts/2fa/authenticate/"
    )
    assert client.get("/incidents/").url.startswith("/accounts/login/")


def test_a_webhook_does_not_outlast_the_person_who_added_it(people, webhook):
    Page.open(people.reviewer, "/webhooks/").client.post("/webhooks/", {"url": f"{webhook.url}&mine"})
    assert people.reviewer.organisation.webhooks.count() == 2
    edit(people, people.reviewer, is_active=None)
    file_initial(people.officer)
    assert [delivery.webhook for delivery in Delivery.objects.all()] == [webhook]
    assert (
        "switched off, because reviewer@civp.example has left"
        in Page.open(people.watcher, "/organisation/").text
    )


@pytest.mark.parametrize("role", ["reviewer", "viewer"])
def test_a_webhook_does_not_outlast_the_administrator_right_it_was_added_under(people, webhook, role):
    Person.objects.filter(pk=people.fire.pk).update(is_admin=True, role=role)
    for code in ("WPSG", "FIRE"):
        Page.open(people.fire, "/admin/exchange/webhook/add/").submit(organisation=code, url=webhook.url)
    edit(people, people.fire, is_admin=None)
    still_on = Webhook.objects.filter(added_by=people.fire, is_active=True).values_list(
        "organisation", flat=True
    )
    assert list(still_on) == (["FIRE"] if role == "reviewer" else [])
    assert "no longer has the right" in Page.open(people.officer, "/organisation/").text
    assert "may no longer keep your webhooks" in Page.open(people.officer, "/webhooks/").text


@pytest.mark.django_db(transaction=True)
def test_a_webhook_whose_maker_lost_the_right_earlier_gets_nothing(people, webhook, receiver):
    Webhook.objects.update(added_by=people.fire)
    file_initial(people.officer)
    deliver()
    assert (receiver.requests, Webhook.objects.get().is_active) == ([], False)


def changes_shown_to(person):
    return Page.open(person, "/organisation/").text.partition("Changes in access")[2]


def test_renaming_an_authority_and_giving_its_name_to_another_is_told(people, settings):
    settings.CWA_EMAIL_IS_SET_UP = True
    name = people.reviewer.organisation.name
    Page.open(people.admin, "/admin/accounts/organisation/CIVP/change/").submit(name="Archive")
    for person in (people.reviewer, people.officer):
        assert f"{name} → Archive" in changes_shown_to(person)

    new = {"kind": "authority", "code": "CIV2", "time_zone": "UTC", "email": "spy@x.example"}
    Page.open(people.admin, "/admin/accounts/organisation/add/").submit(new, name=f"{name.upper()}.")
    for person in (people.reviewer, people.officer):
        assert "spy@x.example" in changes_shown_to(person)
    assert "CIV" not in changes_shown_to(people.outsider)
    assert Delivery.objects.filter(address="duty@civp.example").count() == 2
    assert not Delivery.objects.filter(address="spy@x.example").exists()


def test_removing_a_competent_authority_from_the_list_is_told(people):
    Organisation.objects.create(code="GONE", name="Ministry", kind="authority")
    people.officer.organisation.competent_authorities.add("GONE")
    Page.open(people.admin, "/admin/accounts/organisation/GONE/delete/").submit()
    assert "CIVP GONE → CIVP" in changes_shown_to(people.officer)

import pytest
from django.test import Client

from accounts.models import Action, AuditEntry, Person
from cwa_reports.demo import SIGN_INS
from tests.project.processes import environment, run
from tests.support import html_of

LOCAL = {"Host": "127.0.0.1:8000"}


def buttons(headers=LOCAL):
    return html_of(Client(headers=headers).get("/accounts/login/")).xpath(
        "//form[@action='/demo/sign-in/']//button/@value"
    )


def test_the_demo_offers_each_role_and_no_other_account(people, settings):
    settings.CWA_DEMO = settings.CWA_DEMO_SIGN_IN = True
    assert buttons() == [email for email, *_rest in SIGN_INS]
    client = Client(headers=LOCAL)
    assert client.post("/demo/sign-in/", {"email": people.fire.email}).status_code == 404
    assert (
        client.post("/demo/sign-in/", {"email": "reviewer@civp.example"}, follow=True).request["PATH_INFO"]
        == "/inbox/"
    )
    assert AuditEntry.objects.filter(action=Action.SIGNED_IN).count() == 1
    assert (
        Client(enforce_csrf_checks=True, headers=LOCAL)
        .post("/demo/sign-in/", {"email": "reviewer@civp.example"})
        .status_code
        == 403
    )


def test_a_demo_that_is_reached_by_another_name_offers_none(people, settings):
    settings.CWA_DEMO = settings.CWA_DEMO_SIGN_IN = True
    outside = {"Host": "demo.example"}
    assert buttons(outside) == []
    assert (
        Client(headers=outside).post("/demo/sign-in/", {"email": "reviewer@civp.example"}).status_code == 404
    )


def test_a_real_installation_offers_none_even_with_the_demos_addresses(people):
    assert Person.objects.filter(email="reviewer@civp.example").exists()
    assert buttons() == []
    assert Client(headers=LOCAL).post("/demo/sign-in/", {"email": "reviewer@civp.example"}).status_code == 404


@pytest.mark.parametrize(
    ("address", "is_offered"), [("http://127.0.0.1:8000", True), ("http://0.0.0.0:8000", False)]
)
def test_a_demo_that_other_machines_can_reach_asks_for_its_password(tmp_path, address, is_offered):
    env = environment(tmp_path, CWA_DEMO="true", CWA_SERVED_AT=address)
    assert f"CWA_DEMO_SIGN_IN = {is_offered}" in run(env, "diffsettings").stdout

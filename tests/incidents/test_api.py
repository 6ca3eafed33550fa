import threading

import pytest
from django.db import connection, connections, transaction

from accounts.models import Person
from incidents.models import Report
from tests.support import (
    INCIDENT,
    Api,
    Page,
    act,
    example,
    file_initial,
    file_next,
    in_threads,
    signed_in,
    wait_for,
)

KEY = {"headers": {"Idempotency-Key": "one"}}


def test_a_repeat_with_the_same_key_returns_the_first_answer(people):
    api, body = Api(people.officer), example("initial")
    assert api.file(body | {"latitude": "x"}, **KEY).status_code == 400
    first, again = api.file(body, **KEY), api.file(dict(reversed(body.items())), **KEY)
    assert (again.status_code, again.json()) == (201, first.json())
    assert api.file(body | {"area": "Other"}, **KEY).status_code == 422
    assert api.file(body, INCIDENT, **KEY).status_code == 422
    assert Report.objects.count() == 1
    assert Api(people.rail).file(body, **KEY).json()["incident_id"] == "RAIL-20220510-01"


def test_a_repeated_follow_up_is_no_conflict(people):
    file_initial(people.officer)
    api = Api(people.officer)
    assert [api.file(example("cancel", based_on=1), INCIDENT, **KEY).json()["number"] for _ in range(2)] == [
        2,
        2,
    ]


def test_a_key_does_not_follow_a_person_to_another_organisation(people):
    api = Api(people.officer)
    api.file(example("initial"), **KEY)
    Person.objects.filter(pk=people.officer.pk).update(organisation="RAIL")
    assert api.file(example("initial"), **KEY).json()["incident_id"] == "RAIL-20220510-01"


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_file_once(people):
    clients = [Api(people.officer) for _ in range(5)]
    answers = in_threads(5, lambda n: clients[n].file(example("initial"), **KEY).json()["id"])
    assert (answers, Report.objects.count()) == ([f"{INCIDENT}-R"] * 5, 1)


def follow(api, address):
    seen = []
    while True:
        page = api.client.get(address).json()
        seen, address = seen + [(row["incident_id"], row["number"]) for row in page["results"]], page["poll"]
        if not page["next"]:
            return seen, address


def test_the_feed_is_in_the_order_received_and_can_be_polled(people):
    api = Api(people.fire)
    file_initial(people.officer)
    rail = file_initial(people.rail, recipients=["FIRE"])
    file_next(people.rail, rail)
    seen, poll = follow(api, "/api/v1/reports/?page_size=1")
    assert seen == [(rail.incident_id, 1), (rail.incident_id, 2)]
    assert follow(api, poll) == ([], poll)
    act(people.reviewer, "forward", recipients="FIRE")
    assert follow(api, poll)[0] == [(INCIDENT, 1)]


@pytest.mark.django_db(transaction=True)
def test_the_feed_misses_nothing_when_an_earlier_transaction_is_slow_to_commit(people):
    api, has_filed, may_commit = Api(people.reviewer), threading.Event(), threading.Event()

    def slow():
        with transaction.atomic():
            file_initial(people.officer)
            has_filed.set()
            may_commit.wait(30)
        connections.close_all()

    def quick():
        file_initial(people.rail)
        connections.close_all()

    def is_waiting_for_a_lock():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
            )
            return cursor.fetchone()

    threads = [threading.Thread(target=slow), threading.Thread(target=quick)]
    threads[0].start()
    has_filed.wait(30)
    threads[1].start()
    if connection.vendor == "postgresql":
        wait_for(lambda: not threads[1].is_alive() or is_waiting_for_a_lock())
    early, poll = follow(api, "/api/v1/reports/")
    may_commit.set()
    for thread in threads:
        thread.join()
    assert early + follow(api, poll)[0] == [(INCIDENT, 1), ("RAIL-20220510-01", 1)]


def test_the_rate_limit_is_per_person(people, settings, monkeypatch):
    monkeypatch.setattr("accounts.api.throttling.time", type("Clock", (), {"time": lambda: 45}))
    settings.CWA_API_RATE_LIMIT = 3
    api = Api(people.officer)
    assert [api.get("me/").status_code for _ in range(4)] == [200, 200, 200, 429]
    assert api.get("me/")["Retry-After"] == "15"
    assert Api(people.colleague).get("me/").status_code == 200


def test_a_token_is_shown_once_and_its_owner_can_revoke_it(people, client):
    page = Page.open(people.viewer, "/tokens/").submit(name="Wall display")
    secret = page.html.get_element_by_id("secret").text
    headers = {"Authorization": f"Bearer {secret}"}
    assert client.get("/api/v1/me/", headers=headers).status_code == 200
    assert secret not in page.reload().text
    signed_in(people.viewer).post(page.form.action)
    assert client.get("/api/v1/me/", headers=headers).status_code == 401

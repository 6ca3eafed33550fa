import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F

from accounts.models import Organisation
from exchange.delivery import attempts
from exchange.delivery.courier import Courier
from exchange.delivery.order import LONGEST_HOLD
from exchange.delivery.outbox import queue_notice
from exchange.models import Delivery
from exercises.conduct import command, plan_exercise
from exercises.scenarios import shipped
from incidents.surge import SURGE_REPORTS
from tests.support import deliver, file_initial, file_next

pytestmark = pytest.mark.django_db(transaction=True)


def headlines(smtp, code="CIVP"):
    return [message["Subject"].removeprefix("WPSG-20220510-").partition(",")[0] for message in smtp.to(code)]


def test_the_worst_go_first_and_an_incidents_own_reports_stay_in_order(
    people, smtp, no_receipts, webhook, receiver
):
    file_initial(people.officer, severity="minor")
    file_initial(people.officer, severity="severe")
    worsening = file_initial(people.officer, severity="moderate")
    file_next(people.officer, worsening, severity="extreme")
    deliver()
    assert headlines(smtp) == ["03-R: Moderate", "03-U: Extreme", "02-R: Severe", "01-R: Minor"]
    hooks = Delivery.objects.filter(channel="webhook")
    assert list(hooks.order_by("sent_at")) == list(hooks.order_by("pk"))


def test_in_a_surge_only_extreme_reports_go_at_once_and_nothing_waits_long(people, smtp, monkeypatch):
    monkeypatch.setattr("incidents.surge.SURGE_PERIOD", timedelta(hours=1))
    for severity in ("severe", "extreme"):
        file_initial(people.officer, severity=severity)
    for _ in range(SURGE_REPORTS):
        file_initial(people.officer, exercise="practice")
    deliver()
    assert (headlines(smtp), headlines(smtp, "WPSG")) == (["02-R: Extreme"], [])
    Delivery.objects.update(created_at=F("created_at") - LONGEST_HOLD)
    deliver()
    assert headlines(smtp) == ["02-R: Extreme", "01-R: Severe"]
    assert headlines(smtp, "WPSG") == ["01-R: receipt", "02-R: receipt"]


def test_an_extremely_critical_report_goes_before_all_but_the_extreme(people, smtp, no_receipts):
    file_initial(people.officer, severity="severe", priority="critical")
    file_initial(people.officer, severity="minor", priority="extremely_critical")
    file_initial(people.officer, severity="extreme", priority="none")
    deliver()
    assert headlines(smtp) == ["03-R: Extreme", "02-R: Minor", "01-R: Severe"]


def test_nothing_of_an_exercise_goes_before_a_real_report(people, smtp, no_receipts):
    exercise = plan_exercise(
        person=people.reviewer, document=shipped()["train-crash"], participants=["WPSG", "CIVP"]
    )
    command(exercise.code, "start")
    played = file_initial(people.officer, exercise=exercise.code, severity="extreme", recipients=["CIVP"])
    queue_notice(people.reviewer.organisation, subject="A question", body="Why?", report=played)
    file_next(people.officer, played, "cancel")
    file_initial(people.officer, severity="minor", priority="none")
    deliver()
    assert len(headlines(smtp)) > 3
    assert headlines(smtp)[0] == "01-R: Minor"


@pytest.mark.postgresql_only
def test_more_destinations_than_pooled_connections_do_not_stop_the_courier(people, smtp, monkeypatch):
    """Every connection is held by a sending thread when the worker looks for deliveries again."""
    pool_size = connection.pool.max_size
    for number in range(pool_size):
        organisation = Organisation.objects.create(
            code=f"ZZZ{chr(65 + number)}", name=f"Z{number}", kind="authority"
        )
        queue_notice(organisation, subject="Hello", body="Hello", address=f"z{number}@example.org")
    courier, claim_next = Courier(), attempts.claim_next
    claimed, may_go_on = threading.Semaphore(0), threading.Event()

    def claim_and_wait(destination):
        delivery = claim_next(destination)
        claimed.release()
        may_go_on.wait(30)
        return delivery

    monkeypatch.setattr(attempts, "claim_next", claim_and_wait)
    courier.dispatch()
    connection.close()
    assert all(claimed.acquire(timeout=30) for _ in range(pool_size))
    threading.Timer(0.5, may_go_on.set).start()
    courier.dispatch()
    courier.wait(30)
    assert Delivery.objects.filter(state="sent").count() == pool_size

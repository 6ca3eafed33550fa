"""With real worker processes, a real SMTP server and a gateway on loopback."""

import time

import pytest

from coordination.models import Chase, Ladder, WaitingText
from exchange.models import Delivery
from tests.escalation.support import FIRST, SECOND, mails
from tests.project.processes import database_url, environment, worker
from tests.support import act, file_initial, wait_for

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]

BOSS = "boss@civp.example"


@pytest.fixture
def env(tmp_path, gateway, smtp):
    return environment(
        tmp_path,
        DATABASE_URL=database_url(),
        CWA_SMS_URL=gateway.url,
        EMAIL_URL=f"smtp://127.0.0.1:{smtp.port}",
    )


def set_steps(*steps, repeat_seconds):
    """Past the API, which allows no repeat under a minute."""
    steps = [{"after_seconds": seconds, "to": to} for seconds, *to in steps]
    Ladder.objects.create(organisation_id="CIVP", steps=steps, repeat_seconds=repeat_seconds)


def all_is_recorded():
    return not Delivery.objects.filter(state="waiting").exists()


def test_three_steps_survive_kills_and_two_workers_send_each_once(people, gateway, smtp, env):
    set_steps((0, FIRST), (8, BOSS), (16, SECOND), repeat_seconds=5)
    file_initial(people.officer)
    # Leaving each block is a kill -9.
    with worker(env), worker(env):
        wait_for(lambda: gateway.texts(FIRST) and all_is_recorded())
    with worker(env), worker(env):
        wait_for(lambda: mails(smtp, BOSS) and all_is_recorded())
    with worker(env), worker(env):
        wait_for(lambda: len(gateway.texts(SECOND)) >= 2 and all_is_recorded())
        act(people.reviewer, "reports/1/acknowledge")
        # One round of the worker, for what was on its way. Then longer than a repeat.
        time.sleep(2.5)
        sent = len(gateway.requests)
        time.sleep(7)
    assert (len(gateway.texts(FIRST)), len(mails(smtp, BOSS)), len(gateway.requests)) == (1, 1, sent)
    assert (Chase.objects.exists(), WaitingText.objects.exists()) == (False, False)
    assert len(mails(smtp, "technical@wpsg.example", "please telephone")) == 1


def test_a_gateway_that_hangs_delays_no_email(people, gateway, smtp, env):
    gateway.answer = gateway.hang
    set_steps((0, FIRST), repeat_seconds=900)
    with worker(env | {"CWA_SMS_URL": gateway.url + "?rto=60"}):
        file_initial(people.officer)
        wait_for(lambda: gateway.requests)
        file_initial(people.rail)
        wait_for(lambda: len(smtp.to("CIVP")) == 2)
        assert list(
            Delivery.objects.filter(channel="sms", attempts=1).values_list("state", "last_error")
        ) == [("waiting", "")]

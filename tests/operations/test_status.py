import logging
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from cwa_reports.logs import DiscreetFormatter
from cwa_reports.management.commands.worker import keep_time
from exchange.models import Delivery
from operations.models import SignOfLife
from tests.project.processes import worker
from tests.support import file_initial, signed_in, text_of, wait_for

BANNER = "The background worker is not running"


def test_only_administrators_are_warned_of_a_silent_worker(env, people):
    admin = signed_in(people.admin)
    with worker(env) as process:
        wait_for(SignOfLife.objects.exists)
        assert BANNER not in text_of(admin.get("/admin/"))
        call_command("status")
        process.terminate()
        process.wait(60)
    SignOfLife.objects.update(at=timezone.now() - timedelta(seconds=61))
    assert BANNER in text_of(admin.get("/admin/"))
    assert "Not running." in text_of(admin.get("/admin/status/"))
    assert BANNER not in text_of(signed_in(people.reviewer).get("/inbox/"))
    with pytest.raises(CommandError, match="No worker"):
        call_command("status")


def test_metrics_need_their_token_and_tell_of_deliveries(people, webhook, client, settings):
    settings.CWA_METRICS_TOKEN = "scrape"
    file_initial(people.officer)
    file_initial(people.officer)
    Delivery.objects.filter(webhook=None).delete()
    stuck = Delivery.objects.filter(pk=Delivery.objects.first().pk)
    stuck.update(last_error="Refused", created_at=timezone.now() - timedelta(hours=10))
    seen = SignOfLife.objects.create(at=timezone.now()).at
    assert [
        client.get("/metrics", headers={"Authorization": text}).status_code for text in ("", "Bearer x")
    ] == [401, 401]
    text = client.get("/metrics", headers={"Authorization": "Bearer scrape"}).content.decode()
    assert {family.name: family.samples[0].value for family in text_string_to_metric_families(text)} == {
        "cwa_worker_last_seen_timestamp_seconds": seen.timestamp(),
        "cwa_deliveries_waiting": 2,
        "cwa_oldest_waiting_delivery_seconds": pytest.approx(36_000, abs=600),
        "cwa_deliveries_failed": 1,
    }


def test_a_log_line_carries_the_request_id_and_no_search_word(people, caplog):
    caplog.set_level(logging.INFO, "cwa_reports.requests")
    caplog.handler.setFormatter(DiscreetFormatter("[{request_id}] {message}", style="{"))
    client = signed_in(people.reviewer)
    assert (
        client.get("/inbox/?q=sabotage", headers={"X-Request-ID": "from-proxy"})["X-Request-ID"]
        == "from-proxy"
    )
    made = client.get("/a%0Ab", headers={"X-Request-ID": "no id at all"})["X-Request-ID"]
    assert "[from-proxy] GET /inbox/ 200" in caplog.text
    assert f"[{made}] GET /a%0Ab 404" in caplog.text
    assert "sabotage" not in caplog.text
    assert "no id" not in caplog.text


@pytest.mark.parametrize(
    "failing", ["exchange.delivery.attempts.due_destinations", "coordination.reminders.timezone"]
)
def test_a_step_of_the_worker_that_fails_does_not_stop_the_heartbeat(
    transactional_db, monkeypatch, caplog, failing
):
    caplog.handler.setFormatter(DiscreetFormatter())
    monkeypatch.setattr(failing, None)
    one_round = SimpleNamespace(is_set=iter([False, True]).__next__, wait=lambda seconds: None)
    keep_time(one_round)
    assert SignOfLife.objects.exists()
    assert "round failed" in caplog.text
    assert "NoneType" not in caplog.text


@pytest.mark.parametrize("path", ["/healthz", "/metrics"])
def test_a_load_balancer_may_ask_by_address(db, client, settings, path):
    settings.ALLOWED_HOSTS, settings.CWA_METRICS_TOKEN = ["reports.example", "localhost"], "scrape"
    headers = {"Host": "10.0.0.7:8000", "Authorization": "Bearer scrape"}
    assert client.get(path, headers=headers).status_code == 200
    assert client.get("/accounts/login/", headers=headers).status_code == 400

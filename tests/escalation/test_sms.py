import io
import logging
import math
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone, translation

from coordination.escalation.wording import alert_text, run_out_text
from exchange.formats.segments import fits
from exchange.models import Delivery
from incidents.access import incidents_for
from tests.escalation.support import FIRST, SECOND, mails, set_ladder, wait, work
from tests.project.processes import environment, run
from tests.servers import body_of
from tests.support import Page, act, file_initial

pytestmark = pytest.mark.django_db(transaction=True)

# GSM 03.38, less the Latin letters and the digits.
GSM = " \n@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ!\"#¤%&'()*+,-./:;<=>?¡ÄÖÑÜ§¿äöñüà"


def segments(text):
    if all(letter in GSM or (letter.isascii() and letter.isalnum()) for letter in text):
        return math.ceil(len(text) / 153)
    return math.ceil(len(text.encode("utf-16-le")) / 2 / 67)


@pytest.mark.parametrize("language", ["en", "de", "es", "fr", "el"])
@pytest.mark.parametrize("area", ["Tripoli", "Châteauneuf-d’Ille 🌊 " * 14, "Μεγαλόπολη Αρκαδίας " * 15])
def test_a_message_fits_two_segments(people, settings, language, area):
    settings.CWA_ADDRESS = "https://reports.civil.example"
    report = file_initial(people.officer, area=area, hazard="communications service disruption")
    known = incidents_for(people.reviewer).get()
    with translation.override(language):
        one, merged, run_out = alert_text([known]), alert_text([known] * 120), run_out_text([known])
    assert [segments(text) <= 2 for text in (one, merged, run_out)] == [True] * 3
    assert one.startswith(report.incident_id)
    assert one.endswith(f"{report.phone} https://reports.civil.example/incidents/{report.incident_id}/")
    assert (area[:2] in one, "120" in merged, "+302101234561" in run_out) == (True, True, True)


def test_the_limits_of_two_segments():
    assert [fits(text) for text in ("a" * 306, "a" * 307, "€" * 153, "α" * 134, "α" * 135)] == [
        True,
        False,
        False,
        True,
        False,
    ]


def test_in_a_surge_five_go_singly_and_then_one_a_minute(people, gateway):
    set_ladder(people.reviewer, (0, FIRST))
    ids = [file_initial(people.officer).incident_id for _ in range(12)]
    work()
    assert len(gateway.texts(FIRST)) == 5
    worst = file_initial(people.officer, severity="extreme", area="Hospital")
    act(people.reviewer, "reports/1/acknowledge", ids[-1])
    wait(seconds=50)
    assert len(gateway.texts(FIRST)) == 5
    wait(seconds=10)
    assert gateway.texts(FIRST)[5].startswith(
        f"12 reports wait, the worst is {worst.incident_id} Extreme: landslide, Hospital"
    )
    file_initial(people.officer)
    work()
    assert len(gateway.texts(FIRST)) == 6


def test_the_hourly_cap_holds_is_shown_and_email_stands_in(people, gateway, smtp, settings):
    settings.CWA_SMS_PER_HOUR = 3
    set_ladder(people.reviewer, (0, FIRST, SECOND), repeat_seconds=86400)
    for _ in range(3):
        file_initial(people.officer)
        work()
    assert (len(gateway.requests), len(mails(smtp, "duty@civp.example"))) == (3, 1)
    assert len(mails(smtp, "duty@civp.example", "SMS are held back")) == 1
    for person, path in (
        (people.watcher, "/inbox/"),
        (people.reviewer, "/escalation/"),
        (people.admin, "/admin/"),
        (people.admin, reverse("status")),
    ):
        assert "SMS are held back" in Page.open(person, path).text
    assert "SMS are held back" not in Page.open(people.fire, "/inbox/").text
    wait(minutes=61)
    assert len(gateway.texts(FIRST) + gateway.texts(SECOND)) == 6


@pytest.fixture
def log(caplog):
    """All that reaches the server's log at the most detailed level. caplog also has what is held back from it."""
    caplog.set_level(logging.DEBUG)
    handler = logging.StreamHandler(io.StringIO())
    logging.root.addHandler(handler)
    yield handler.stream
    logging.root.removeHandler(handler)


@pytest.mark.parametrize("fault", ["down", "refusing", "unknown scheme"])
def test_a_failing_gateway_is_retried_and_its_address_shows_nowhere(
    people, gateway, smtp, settings, log, fault
):
    set_ladder(people.reviewer, (0, FIRST), repeat_seconds=60)
    if fault == "down":
        gateway.stop()
    elif fault == "refusing":
        gateway.answer = lambda handler: handler.send_error(401, gateway.url)
    else:
        settings.CWA_SMS_URL = gateway.url.replace("json", "pigeon")
    file_initial(people.officer)
    work()
    (stand_in,) = mails(smtp, "duty@civp.example", "could not be sent by SMS")
    assert "Severe: landslide" in body_of(stand_in)
    wait(minutes=1)
    # The repeat has replaced the first.
    failed = Delivery.objects.get(channel="sms", address=FIRST, state="waiting")
    assert (
        {"down": "cannot be reached", "refusing": "answered 401"}.get(fault, "Apprise") in failed.last_error
    ) is True
    pages = [Page.open(people.admin, path).text for path in (reverse("status"), "/admin/exchange/delivery/")]
    shown = "".join([*pages, Page.open(people.reviewer, "/escalation/").text, log.getvalue()])
    assert [
        secret for secret in ("hunter2", "account:", f":{gateway.port}", "/sms/") if secret in shown
    ] == []

    settings.CWA_SMS_URL, gateway.requests = gateway.url, []
    gateway.__dict__.pop("answer", None)
    if fault == "down":
        gateway.start()
    wait(seconds=30)
    assert len(gateway.texts(FIRST)) == 1


def test_a_wrong_setting_is_not_quoted(tmp_path):
    result = run(environment(tmp_path, CWA_SMS_URL="twilio://account:hunter2@+15550100"), "check")
    assert (result.returncode, "{to}" in result.stderr, "hunter2" in result.stderr + result.stdout) == (
        1,
        True,
        False,
    )


def test_a_message_that_keeps_failing_holds_back_no_later_one(people, gateway):
    set_ladder(people.reviewer, (0, FIRST))
    gateway.stop()
    file_initial(people.officer)
    work()
    Delivery.objects.update(next_attempt_at=timezone.now() + timedelta(hours=1))
    gateway.start()
    worst = file_initial(people.officer, severity="extreme")
    wait(minutes=1)
    (text,) = gateway.texts(FIRST)
    assert text.startswith(f"2 reports wait, the worst is {worst.incident_id}")

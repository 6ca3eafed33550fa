"""What mail servers, webhooks and proxies answer, and what follows from it."""

import base64
import ipaddress
import select
import socket
import time
from datetime import timedelta
from email.utils import format_datetime

import pytest
from django.utils import timezone

from accounts.models import Organisation
from cwa_reports import environment
from exchange.delivery import webhooks
from exchange.delivery.attempts import NotDelivered
from exchange.delivery.outbox import retry
from exchange.models import Delivery, Webhook
from incidents.sheet import pdf
from tests.exchange.test_delivery import let_pass, told
from tests.servers import MailServer, Receiver, tls_for_localhost
from tests.support import Page, deliver, file_initial, signed_in

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.usefixtures("no_receipts")
def test_a_slow_relay_gets_one_copy(people, smtp, settings, monkeypatch):
    monkeypatch.setattr("exchange.delivery.smtp.COMMAND_SECONDS", 1)
    settings.EMAIL_TIMEOUT, smtp.seconds_to_answer = 1, 2
    file_initial(people.officer)
    deliver()
    assert (Delivery.objects.get().state, len(smtp.messages)) == ("sent", 1)


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        ("550 No such mailbox", "abandoned"),
        ("554 Looks like spam", "abandoned"),
        ("451 Try later", "waiting"),
        ("530 Authentication required", "waiting"),
    ],
)
@pytest.mark.usefixtures("no_receipts")
def test_a_lasting_refusal_stops_the_retries_and_is_shown(people, smtp, answer, state):
    if "mailbox" in answer:
        smtp.refused.add("duty@civp.example")
    smtp.answer_to_data = answer
    file_initial(people.officer)
    deliver()
    assert Delivery.objects.get().state == state
    assert (answer in told(people)) == (state == "abandoned")
    assert answer in Page.open(people.admin, "/admin/exchange/delivery/?outcome=failed").text


@pytest.mark.usefixtures("no_receipts")
def test_smtps_is_tls_from_the_first_byte(people, smtp, settings, tmp_path, monkeypatch):
    assert environment.email("smtps://mail.example")["EMAIL_PORT"] == 465
    with MailServer(tls=tls_for_localhost(tmp_path / "ca.pem")) as secure:
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        settings.EMAIL_TIMEOUT = 3
        for name, value in environment.email(f"smtps://localhost:{secure.port}").items():
            setattr(settings, name, value)
        file_initial(people.officer)
        deliver()
        assert len(secure.messages) == 1


@pytest.mark.usefixtures("no_receipts")
def test_seventeen_recipients_share_one_pdf(people, smtp, monkeypatch):
    codes = [f"A{number}" for number in range(16)]
    for code in codes:
        Organisation.objects.create(code=code, name=code, kind="authority", email=f"duty@{code}.example")
    made = []

    def slowly(*arguments, **options):
        made.append(1)
        time.sleep(0.5)
        return b"%PDF"

    monkeypatch.setattr(pdf, "print_pdf", slowly)
    file_initial(people.officer, recipients=codes)
    deliver()
    deliver()
    assert ([message.is_multipart() for message in smtp.messages], len(made)) == ([True] * 17, 1)


def answering(status, **headers):
    def answer(handler):
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()

    return answer


def test_410_switches_the_webhook_off_and_says_why(people, receiver, webhook):
    receiver.answer = answering(410)
    for _ in range(2):
        file_initial(people.officer)
        let_pass(timedelta(hours=1))
        deliver()
    assert (len(receiver.requests), Delivery.objects.get().state) == (1, "abandoned")
    page = Page.open(people.reviewer, "/webhooks/")
    for text in (page.text, told(people), Page.open(people.reviewer, "/organisation/").text):
        assert "answered 410" in text

    del receiver.answer
    page.client.post("/webhooks/", {"url": webhook.url})
    retry(Delivery.objects.all())
    deliver()
    assert (Webhook.objects.get().secret, Delivery.objects.get().state) == (webhook.secret, "sent")
    assert "answered 410" not in page.reload().text


def test_an_operator_is_not_shown_why_anothers_webhook_failed(people, webhook):
    file_initial(people.officer)
    Delivery.objects.update(state="abandoned", last_error="The name inner.example cannot be found.")
    assert ("Webhook: failed" in told(people), "inner.example" in told(people)) == (True, False)


def test_a_relay_that_never_greets_is_soon_shown_as_failing(people, smtp, settings, monkeypatch):
    monkeypatch.setattr("exchange.delivery.smtp.COMMAND_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.EMAIL_PORT = silent.getsockname()[1]
        file_initial(people.officer)
        deliver()
    assert "Email: failed, still trying" in told(people)


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_holds_back_everything_for_that_webhook(people, receiver, webhook, as_date):
    in_an_hour = format_datetime(timezone.now() + timedelta(hours=1), usegmt=True)
    receiver.answer = answering(429, Retry_After=in_an_hour if as_date else "3600")
    file_initial(people.officer)
    deliver()
    del receiver.answer
    file_initial(people.officer)
    let_pass(timedelta(minutes=55))
    deliver()
    assert len(receiver.requests) == 1
    let_pass(timedelta(minutes=6))
    deliver()
    assert Delivery.objects.filter(state="sent").count() == 2


@pytest.mark.parametrize(
    ("header", "seconds"), [("soon", 5), ("-1", 5), ("9" * 30, 5), ("999999999", 86_400)]
)
def test_an_odd_retry_after_does_no_harm(people, receiver, webhook, header, seconds):
    receiver.answer = answering(503, Retry_After=header)
    file_initial(people.officer)
    deliver()
    wait = Delivery.objects.get().next_attempt_at - timezone.now()
    assert wait.total_seconds() == pytest.approx(seconds, abs=30)


def test_adding_an_address_again_changes_its_setting(people, webhook):
    signed_in(people.reviewer).post("/webhooks/", {"url": webhook.url, "takes_exercises": "on"})
    assert Webhook.objects.get().takes_exercises


@pytest.fixture
def proxy(monkeypatch, settings):
    """Answers plain requests itself, and leads every tunnel to the loopback port that was asked for."""

    def answer(handler):
        handler.send_response(200)
        handler.end_headers()
        if handler.command != "CONNECT":
            return
        with socket.create_connection(("127.0.0.1", int(handler.path.rpartition(":")[2]))) as onward:
            other_end = {handler.connection: onward, onward: handler.connection}
            while ready := select.select(list(other_end), [], [], 10)[0]:
                if not (chunk := ready[0].recv(65536)):
                    return
                other_end[ready[0]].sendall(chunk)

    settings.CWA_WEBHOOK_NETWORKS = [ipaddress.ip_network("127.0.0.1"), ipaddress.ip_network("::1")]
    with Receiver() as server:
        server.answer = answer
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, f"http://cwa:p%40ss@127.0.0.1:{server.port}")
        monkeypatch.setenv("no_proxy", "")
        yield server


def test_a_webhook_goes_through_the_proxy(proxy, receiver, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    with Receiver(tls=tls_for_localhost(tmp_path / "ca.pem")) as secure:
        webhooks.post(f"{secure.address}/hook", b"{}", {})
        webhooks.post(f"{receiver.address}/hook", b"{}", {})
    assert [each.path for each in proxy.requests] == [f"localhost:{secure.port}", f"{receiver.address}/hook"]
    credentials = "Basic " + base64.b64encode(b"cwa:p@ss").decode()
    assert [each.headers["Proxy-Authorization"] for each in proxy.requests] == [credentials] * 2
    assert [(each.body, "Proxy-Authorization" in each.headers) for each in secure.requests] == [
        (b"{}", False)
    ]

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    webhooks.post(f"{receiver.address}/hook", b"{}", {})
    assert (len(proxy.requests), len(receiver.requests)) == (2, 1)


def test_a_proxy_opens_no_private_address_and_its_refusal_is_named(proxy, receiver, settings):
    proxy.answer = answering(407)
    with pytest.raises(NotDelivered, match="The proxy answered 407"):
        webhooks.post(f"https://localhost:{receiver.port}/", b"{}", {})
    settings.CWA_WEBHOOK_NETWORKS = []
    with pytest.raises(NotDelivered, match="does not allow"):
        webhooks.post(receiver.address, b"{}", {})
    assert len(proxy.requests) == 1


def test_a_name_that_only_the_proxy_can_look_up_needs_https(proxy, monkeypatch):
    look_up = socket.getaddrinfo

    def only_loopback(host, *arguments, **options):
        if host != "127.0.0.1":
            raise socket.gaierror
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)
    proxy.answer = answering(502)
    for url, reason in (
        ("https://hook.example/", "The proxy answered 502"),
        ("http://hook.example/", "cannot be found"),
    ):
        with pytest.raises(NotDelivered, match=reason):
            webhooks.post(url, b"{}", {})
    assert [each.path for each in proxy.requests] == ["hook.example:443"]

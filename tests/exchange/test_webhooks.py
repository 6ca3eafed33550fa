"""Connections go only to servers that these tests start. Other addresses meet the address check alone."""

import ipaddress
import json
import time
from contextlib import suppress

import pytest
import standardwebhooks

from exchange.delivery import webhooks
from exchange.delivery.addresses import check_address
from exchange.delivery.attempts import NotDelivered
from exchange.models import Delivery, Webhook
from tests.servers import Receiver, tls_for_localhost
from tests.support import INCIDENT, Api, Page, deliver, file_initial, signed_in
from typed_values import Refused


@pytest.mark.parametrize(
    "address",
    [
        *(
            "127.0.0.1",
            "0.0.0.0",
            "10.1.2.3",
            "172.16.0.1",
            "192.168.1.1",
            "169.254.1.1",
            "100.64.0.1",
            "224.0.0.1",
        ),
        *(
            "::1",
            "::",
            "fe80::1",
            "fd00::1",
            "::ffff:10.0.0.1",
            "64:ff9b::7f00:1",
            "2002:a00:1::",
            "::10.0.0.1",
        ),
    ],
)
def test_the_address_check_refuses_what_is_not_public(address):
    with pytest.raises(Refused, match="private, loopback or link-local"):
        check_address(address, is_encrypted=True)


def test_the_address_check_allows_public_https_and_named_networks(settings):
    settings.CWA_WEBHOOK_NETWORKS = [ipaddress.ip_network("10.1.0.0/16")]
    check_address("10.1.2.3", is_encrypted=False)
    check_address("11.0.0.1", is_encrypted=True)
    for address, message in (("10.2.0.1", "private"), ("11.0.0.1", "Use https")):
        with pytest.raises(Refused, match=message):
            check_address(address, is_encrypted=False)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"])
def test_loopback_under_any_name_is_refused_when_added_and_when_sent(people, receiver, host):
    url = f"http://{host}:{receiver.port}/"
    assert "does not allow" in Page.open(people.reviewer, "/webhooks/").submit(url=url).text
    with pytest.raises(NotDelivered, match="does not allow"):
        webhooks.post(url, b"{}", {})
    assert (receiver.requests, Webhook.objects.count()) == ([], 0)


@pytest.mark.parametrize(
    "url", ["localhost/x", "ftp://localhost/", "http://a:b@localhost/", "http://localhost:x/", "http://[/"]
)
def test_a_malformed_address_says_what_to_type(people, url):
    assert "Type an address such as" in Page.open(people.reviewer, "/webhooks/").submit(url=url).text


def test_a_redirect_is_not_followed(receiver, webhook):
    with Receiver() as target:

        def redirect(handler):
            handler.send_response(307)
            handler.send_header("Location", target.address)
            handler.end_headers()

        receiver.answer = redirect
        with pytest.raises(NotDelivered, match="Redirects are not followed"):
            webhooks.post(webhook.url, b"{}", {})
        assert target.requests == []


def test_an_answer_that_trickles_is_cut_off(receiver, webhook, monkeypatch):
    def trickle(handler):
        with suppress(OSError):
            for byte in b"HTTP/1.1 200 OK\r\n\r\n":
                handler.wfile.write(bytes([byte]))
                time.sleep(0.2)

    monkeypatch.setattr(webhooks, "ANSWER_SECONDS", 0.5)
    receiver.answer = trickle
    with pytest.raises(NotDelivered, match="did not come in time"):
        webhooks.post(webhook.url, b"{}", {})


def test_https_checks_the_certificate(settings, tmp_path, monkeypatch):
    settings.CWA_WEBHOOK_NETWORKS = [ipaddress.ip_network("127.0.0.1"), ipaddress.ip_network("::1")]
    with Receiver(tls=tls_for_localhost(tmp_path / "authority.pem")) as secure:
        with pytest.raises(NotDelivered, match="certificate verify failed"):
            webhooks.post(secure.address, b"{}", {})
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        webhooks.post(secure.address, b"{}", {})
        assert len(secure.requests) == 1


@pytest.mark.django_db(transaction=True)
def test_the_event_is_the_report_unless_it_is_classified(people, receiver, webhook):
    file_initial(people.officer, area="Τρίπολη")
    file_initial(people.officer, classification="sensitive")
    deliver()
    plain, classified = (
        standardwebhooks.Webhook(webhook.secret).verify(each.body, each.headers) for each in receiver.requests
    )
    report = Api(people.reviewer).get(f"incidents/{INCIDENT}/reports/1/").json()
    assert plain["data"] == report | {"url": f"http://127.0.0.1:8000/incidents/{INCIDENT}/reports/1/"}
    assert set(classified["data"]) == {"id", "incident_id", "number", "url"}
    assert receiver.requests[0].path == "/hook?key=1"


@pytest.mark.django_db(transaction=True)
def test_adding_testing_and_removing_a_webhook(people, receiver, webhook):
    page = Page.open(people.fire, "/webhooks/").submit(url=receiver.address)
    added = Webhook.objects.get(organisation="FIRE")
    assert (added.secret in page.text, webhook.secret in page.text) == (True, False)
    page.submit()
    deliver()
    assert "Test: sent" in page.reload().text
    assert json.loads(receiver.requests[0].body)["type"] == "webhook.test"
    file_initial(people.officer, recipients=["FIRE"])
    signed_in(people.fire).post(f"/webhooks/{added.pk}/remove/")
    deliver()
    assert [request.path for request in receiver.requests] == ["/", "/hook?key=1"]
    assert not Delivery.objects.filter(state="waiting").exists()

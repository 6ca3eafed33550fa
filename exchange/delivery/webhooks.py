"""Posts to the Standard Webhooks specification."""

import http.client
import json
import socket
import ssl
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from functools import partial
from http import HTTPStatus
from urllib.parse import urlsplit, urlunsplit

import standardwebhooks
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from exchange.delivery.addresses import permitted_addresses
from exchange.delivery.attempts import NotDelivered
from exchange.delivery.documents import document_of
from exchange.delivery.proxies import open_tunnel, proxy_for
from exchange.models import Delivery, OffReason, Webhook
from exchange.subscriptions import check_makers_right, switch_off
from incidents.attachments.serving import link_to_file
from incidents.representation import report_json
from typed_values import Refused
from typed_values.times import format_utc

CONNECT_SECONDS = 5
ANSWER_SECONDS = 15


def prepare(delivery: Delivery) -> Callable[[], None]:
    webhook = delivery.webhook
    if webhook:
        # The person who added the webhook may have lost the right under an earlier release, which did not check.
        check_makers_right(webhook)
    if webhook and webhook.off_reason:
        raise NotDelivered(webhook.get_off_reason_display())
    if webhook is None or not webhook.is_active:
        raise NotDelivered(_("The webhook has been removed."))
    body = json.dumps(_event(delivery))
    now = timezone.now()
    message_id = f"msg_{delivery.message_id.hex}"
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "cwa-reports",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": standardwebhooks.Webhook(webhook.secret).sign(message_id, now, body),
    }
    return partial(_post_to, webhook, body.encode(), headers)


def post(url: str, body: bytes, headers: dict[str, str]) -> None:
    try:
        status, retry_after = _send_request(url, body, headers)
    except Refused as refusal:
        raise NotDelivered(str(refusal)) from None
    except OSError as error:
        raise NotDelivered(f"{type(error).__name__}: {error}") from None
    except http.client.HTTPException:
        raise NotDelivered(_("The answer was not HTTP, or did not come in time.")) from None
    if 300 <= status < 400:
        raise NotDelivered(
            _("It answered %(status)s. Redirects are not followed: give the final address.")
            % {"status": status}
        )
    if status == HTTPStatus.GONE:
        raise NotDelivered(str(OffReason.GONE.label), is_final=True)
    if not 200 <= status < 300:
        raise NotDelivered(
            _("It answered %(status)s.") % {"status": status}, retry_after=_parse_retry_after(retry_after)
        )


def _post_to(webhook: Webhook, body: bytes, headers: dict[str, str]) -> None:
    try:
        post(webhook.url, body, headers)
    except NotDelivered as failure:
        if failure.is_final:
            switch_off(webhook, OffReason.GONE, details=gettext_noop("switched off, because it answered 410"))
        raise


def _parse_retry_after(retry_after: str) -> timedelta | None:
    """Returns how long to wait. The header holds either seconds or a date."""
    try:
        if retry_after.strip().isdecimal():
            return timedelta(seconds=int(retry_after))
        moment = parsedate_to_datetime(retry_after)
    except (OverflowError, ValueError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC) - timezone.now()


def _event(delivery: Delivery) -> dict[str, object]:
    if delivery.document:
        document = document_of(delivery)
        event_type = f"exercise.{document.event_type}" if document.is_exercise else document.event_type
        return {"type": event_type, "timestamp": format_utc(delivery.created_at), "data": document.event_data}
    report = delivery.report
    if report is None:
        return {"type": "webhook.test", "timestamp": format_utc(delivery.created_at), "data": {}}
    data = {"id": report.id, "incident_id": report.incident_id, "number": report.number}
    data |= {"url": settings.CWA_ADDRESS + report.get_absolute_url()}
    content = {} if report.is_classified else report_json(report)
    for described, file in zip(content.get("attachments", []), report.files, strict=False):
        described["url"] = link_to_file(report, file, "api:attachment")
    return {
        "type": "exercise.report.received" if report.exercise else "report.received",
        "timestamp": format_utc(delivery.created_at),
        "data": data | content,
    }


def _send_request(url: str, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
    """Posts the body. Returns the answer's status and its Retry-After header."""
    parts = urlsplit(url)
    host = parts.hostname or ""
    default_port = 443 if parts.scheme == "https" else 80
    port = parts.port or default_port
    target = urlunsplit(("", "", parts.path or "/", parts.query, ""))
    addresses = permitted_addresses(url)
    proxy = proxy_for(url)
    if proxy:
        sock = _connect([proxy.host], proxy.port)
    else:
        sock = _connect(addresses, port)
    with sock, sock.dup() as handle:
        # A socket's time-out starts again with every byte, so a very slow answer could last for ever.
        watchdog = threading.Timer(ANSWER_SECONDS, _shut_down, [handle])
        watchdog.start()
        client = http.client.HTTPConnection(host, port)
        try:
            sock.settimeout(ANSWER_SECONDS)
            client.sock = sock
            if parts.scheme == "https":
                if proxy:
                    open_tunnel(sock, proxy, host, port)
                client.sock = ssl.create_default_context().wrap_socket(sock, server_hostname=host)
            elif proxy:
                target = f"http://{parts.netloc}{target}"
                headers = headers | proxy.headers
            client.request("POST", target, body, {"Host": parts.netloc, **headers})
            with client.getresponse() as answer:
                return answer.status, answer.getheader("Retry-After", "")
        finally:
            watchdog.cancel()
            client.close()


def _connect(addresses: list[str], port: int) -> socket.socket:
    """Tries at most three addresses: the first two and the last. Only a failure of the last is raised."""
    all_but_last = addresses[:-1]
    for address in all_but_last[:2]:
        with suppress(OSError):
            return socket.create_connection((address, port), CONNECT_SECONDS)
    return socket.create_connection((addresses[-1], port), CONNECT_SECONDS)


def _shut_down(sock: socket.socket) -> None:
    with suppress(OSError):
        sock.shutdown(socket.SHUT_RDWR)

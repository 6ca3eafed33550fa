"""Sends SMS through Apprise. Only the worker loads it. No message here ever quotes the gateway's address."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.utils.translation import gettext as _

from exchange.delivery.attempts import NotDelivered
from exchange.models import Delivery

ANSWER_SECONDS = 15


def prepare(delivery: Delivery) -> Callable[[], None]:
    if not settings.CWA_SMS_URL:
        raise NotDelivered(_("SMS is not set up for the worker."))
    return partial(transmit, delivery.address, delivery.body)


def transmit(number: str, text: str) -> None:
    try:
        result = _gateway_for(number).notify(body=text, timeout=ANSWER_SECONDS)
    except NotDelivered:
        raise
    except Exception as error:
        # The exception's own message may hold the address.
        raise NotDelivered(_("The SMS gateway failed (%(kind)s).") % {"kind": type(error).__name__}) from None
    if result:
        return
    if status := re.search(r"error=([0-9]{3})\b", " ".join(entry.message for entry in result.logs())):
        raise NotDelivered(_("The SMS gateway answered %(status)s.") % {"status": status[1]})
    raise NotDelivered(_("The SMS gateway cannot be reached, or did not accept the message."))


def load_gateway() -> None:
    """Loads Apprise in advance. That takes half a second, and the first message should not wait for it."""
    if settings.CWA_SMS_URL:
        _gateway_for("+12025550123")


def _gateway_for(number: str) -> Any:
    import apprise

    gateway = apprise.Apprise()
    if not gateway.add(settings.CWA_SMS_URL.replace("{to}", quote(number))):
        raise NotDelivered(_("Apprise does not accept CWA_SMS_URL, or this number with it."))
    return gateway

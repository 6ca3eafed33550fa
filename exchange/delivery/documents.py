"""Sends what a higher app has made, such as a situation report. That app answers through a signal."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext as _

from exchange.delivery.attempts import NotDelivered
from exchange.models import Delivery
from exchange.signals import document_asked


class Document(NamedTuple):
    """Its texts are in the active language, and hold nothing that must not be sent by email or webhook."""

    subject: str
    body: str
    event_type: str
    event_data: dict[str, object]
    is_exercise: bool
    file_name: str = ""
    make_pdf: Callable[[], bytes] | None = None


def document_of(delivery: Delivery) -> Document:
    for _receiver, found in document_asked.send(sender=Delivery, key=delivery.document):
        if isinstance(found, Document):
            return found
    raise NotDelivered(_("What was to be sent no longer exists."), is_final=True)

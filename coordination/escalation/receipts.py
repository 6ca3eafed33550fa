"""Tells an operator by email that its report was stored, and that it was acknowledged."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.escalation.ladders import ladder_of
from coordination.notices import is_classified
from exchange.delivery.mail import link_to
from exchange.delivery.order import RECEIPT
from exchange.delivery.outbox import queue_notice
from incidents.models import Report


def send_receipt(report: Report, **kwargs: Any) -> None:
    def text() -> str:
        names = "; ".join(report.recipient_names.values())
        return _("Your report %(number)s is stored, and these can read it: %(names)s.") % {
            "number": report.number,
            "names": names,
        }

    # A report that an authority files for the operator is emailed to the operator in full, so it needs no
    # receipt.
    if not report.entered_by:
        _send(report, lambda: _("receipt"), text)


def tell_of_acknowledgement(report: Report, person: Person) -> None:
    def text() -> str:
        names = {"number": report.number, "name": person.name, "organisation": person.employer.name}
        return _("Your report %(number)s has been acknowledged by %(name)s, %(organisation)s.") % names

    _send(report, lambda: _("acknowledged"), text)


def _send(report: Report, heading: Callable[[], str], text: Callable[[], str]) -> None:
    if not settings.CWA_EMAIL_IS_SET_UP or report.exercise:
        return
    operator = report.incident.operator
    if operator.email and ladder_of(operator).receipts:
        with translation.override(operator.duty_language):
            words = [] if is_classified(report.incident_id) else [text(), ""]
            subject = f"{report.id}: {heading()}"
            body = "\n".join([*words, report.id, link_to(report), ""])
        queue_notice(operator, subject=subject, body=body, report=report, rank=RECEIPT)

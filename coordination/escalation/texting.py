"""Turns waiting SMS into deliveries.

The first few to a number are sent one by one. After that they are merged into one SMS a minute.
"""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Organisation
from coordination.escalation import wording
from coordination.escalation.contacts import texts_left, texts_since
from coordination.models import WaitingText
from coordination.sorting import WORST_FIRST
from exchange.delivery.attempts import withdraw
from exchange.delivery.courier import courier
from exchange.delivery.outbox import queue_notice, queue_to_address
from exchange.models import Channel, Delivery, Purpose, State
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess

# This many SMS go to one number within PERIOD before they are merged.
SENT_SINGLY = 5
PERIOD = timedelta(minutes=10)
BETWEEN_MERGED = timedelta(minutes=1)


def send_waiting_texts(**kwargs: Any) -> None:
    if settings.CWA_EMAIL_IS_SET_UP:
        for code in set(_failed_and_not_emailed().values_list("organisation", flat=True)):
            _email_failed_texts(code)
    asked_for = WaitingText.objects.values_list("organisation", "number").distinct()
    # Check before taking any lock, because during a surge most rounds are not allowed to send anything.
    ready = []
    for code, number in asked_for:
        allowed, _is_merged = _allowance(code, number)
        if allowed:
            ready.append((code, number))
    if ready:
        _send_all(ready)
        courier.dispatch()


@transaction.atomic
def _send_all(ready: list[tuple[str, str]]) -> None:
    codes = sorted({code for code, _number in ready})
    for code in codes:
        lock_operator(code)
    capped = set()
    for code, number in ready:
        was_sent = _send_to(code, number)
        if was_sent and texts_left(code) == 0:
            capped.add(code)
    for organisation in Organisation.objects.filter(pk__in=capped):
        tell_of_cap(organisation)
    announce(capped)


def tell_of_cap(organisation: Organisation) -> None:
    """Emails the organisation that its hourly SMS limit is reached, at most once an hour."""
    if not cache.add(f"sms-cap:{organisation.code}", True, 3600):
        return
    with translation.override(organisation.duty_language):
        subject = f"{organisation.code}: " + _("SMS are held back")
        body = _(
            "The limit of %(limit)s SMS in an hour is reached. Alerts go by email until it has room again."
        )
    queue_notice(organisation, subject=subject, body=body % {"limit": settings.CWA_SMS_PER_HOUR})


def _failed_texts() -> QuerySet[Delivery]:
    waiting = Delivery.objects.filter(channel=Channel.SMS, purpose=Purpose.ALERT, state=State.WAITING)
    return waiting.exclude(last_error="")


def _failed_and_not_emailed() -> QuerySet[Delivery]:
    emails = Delivery.objects.filter(
        channel=Channel.EMAIL,
        purpose=Purpose.ALERT,
        organisation=OuterRef("organisation"),
        address=OuterRef("organisation__email"),
        created_at__gte=OuterRef("created_at"),
    )
    return _failed_texts().exclude(organisation__email="").filter(~Exists(emails))


@transaction.atomic
def _email_failed_texts(code: str) -> None:
    """Emails the failed SMS to the duty address, so that someone is alerted even if the gateway is down."""
    lock_operator(code)
    failed = _failed_and_not_emailed().filter(organisation=code).order_by("pk")
    organisation = Organisation.objects.get(pk=code)
    with translation.override(organisation.duty_language):
        subject = f"{code}: " + _("an alert could not be sent by SMS")
    for body, report_id in dict.fromkeys(failed.values_list("body", "report")):
        queue_to_address(
            Channel.EMAIL,
            Purpose.ALERT,
            organisation=organisation,
            address=organisation.email,
            subject=subject,
            body=body,
            report_id=report_id,
        )


def _allowance(code: str, number: str) -> tuple[int, bool]:
    """Returns how many SMS may go to this number at present, and whether they must be merged."""
    alerts = texts_since(PERIOD).filter(address=number, purpose=Purpose.ALERT)
    recent = list(alerts.values_list("created_at", flat=True))
    # SMS are also merged while the gateway is down, so that they do not all arrive at once when it works
    # again.
    if len(recent) < SENT_SINGLY and not _failed_texts().filter(organisation=code, address=number).exists():
        return min(SENT_SINGLY - len(recent), texts_left(code)), False
    is_time = all(time <= timezone.now() - BETWEEN_MERGED for time in recent)
    return min(int(is_time), texts_left(code)), True


def _send_to(code: str, number: str) -> bool:
    """Queues the SMS that may go to this number. Returns whether there were any."""
    allowed, is_merged = _allowance(code, number)
    asked = list(WaitingText.objects.filter(organisation=code, number=number))
    if not (allowed and asked):
        return False
    # An incident that was acknowledged in the meantime has no chase any more.
    chased = IncidentAccess.objects.filter(chase__isnull=False).order_by(*WORST_FIRST)
    waiting = list(chased.filter(pk__in=[each.known_id for each in asked]))
    waiting_keys = [incident_access.pk for incident_access in waiting]
    groups = [[incident_access] for incident_access in waiting[:allowed]]
    if waiting and is_merged:
        # A merged SMS covers every waiting incident, so it replaces any SMS that is still being retried.
        withdraw(_failed_texts().filter(organisation=code, address=number))
        # An operator's number may get both alerts and requests to telephone about its own reports. One SMS
        # holds only one of the two kinds.
        if any(incident_access.organisation_id == code for incident_access in waiting):
            chased = chased.filter(organisation=code)
        else:
            chased = chased.filter(operator=code, chase__has_run_out=True)
        is_current = Q(chase__due_at__isnull=False) | Q(pk__in=waiting_keys)
        groups = [list(chased.filter(is_current)) or waiting]
    unsent_keys = set(waiting_keys)
    for group in groups:
        _queue_text(code, number, asked[-1].language, group)
        unsent_keys -= {incident_access.pk for incident_access in group}
    finished = [each.pk for each in asked if each.known_id not in unsent_keys]
    WaitingText.objects.filter(pk__in=finished).delete()
    return bool(groups)


def _queue_text(code: str, number: str, language: str, group: list[IncidentAccess]) -> None:
    with translation.override(language):
        text = wording.alert_text(group) if group[0].organisation_id == code else wording.run_out_text(group)
    # A merged SMS names no report, so that acknowledging just one of its reports does not withdraw it.
    report_id = group[0].latest_id if len(group) == 1 else None
    queue_to_address(
        Channel.SMS, Purpose.ALERT, organisation_id=code, address=number, body=text, report_id=report_id
    )

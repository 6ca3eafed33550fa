"""Turns the SMS that are asked for into deliveries: the first few one by one, and then merged, one a minute."""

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

# So many go to one number in this period before they are merged.
SENT_SINGLY, PERIOD = 5, timedelta(minutes=10)
BETWEEN_MERGED = timedelta(minutes=1)


def send_waiting_texts(**kwargs: Any) -> None:
    if settings.CWA_EMAIL_IS_SET_UP:
        for code in set(_failed_and_not_emailed().values_list("organisation", flat=True)):
            _email_failed_texts(code)
    asked_for = WaitingText.objects.values_list("organisation", "number").distinct()
    # Looked at before any lock is taken, because in most rounds of a surge nothing may be sent.
    ready = [(code, number) for code, number in asked_for if _allowance(code, number)[0]]
    if ready:
        _send_all(ready)
        courier.dispatch()


@transaction.atomic
def _send_all(ready: list[tuple[str, str]]) -> None:
    codes = sorted({code for code, _number in ready})
    for code in codes:
        lock_operator(code)
    capped = {code for code, number in ready if _send_to(code, number) and texts_left(code) == 0}
    for organisation in Organisation.objects.filter(pk__in=capped):
        tell_of_cap(organisation)
    announce(capped)


def tell_of_cap(organisation: Organisation) -> None:
    """At most once an hour."""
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
    """To the duty address, so that a step which meets a dead gateway still tells someone."""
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
    """How many may go to this number now, and whether they are merged."""
    alerts = texts_since(PERIOD).filter(address=number, purpose=Purpose.ALERT)
    recent = list(alerts.values_list("created_at", flat=True))
    # While the gateway is down they are merged too, so that its return brings no flood.
    if len(recent) < SENT_SINGLY and not _failed_texts().filter(organisation=code, address=number).exists():
        return min(SENT_SINGLY - len(recent), texts_left(code)), False
    is_time = all(time <= timezone.now() - BETWEEN_MERGED for time in recent)
    return min(int(is_time), texts_left(code)), True


def _send_to(code: str, number: str) -> bool:
    """Whether anything was sent."""
    allowed, is_merged = _allowance(code, number)
    asked = list(WaitingText.objects.filter(organisation=code, number=number))
    if not (allowed and asked):
        return False
    # Those that have been acknowledged meanwhile have no chase.
    chased = IncidentAccess.objects.filter(chase__isnull=False).order_by(*WORST_FIRST)
    waiting = list(chased.filter(pk__in=[each.known_id for each in asked]))
    groups = [[incident_access] for incident_access in waiting[:allowed]]
    if waiting and is_merged:
        # A merged message is about all that wait, so it replaces any that is still being retried.
        withdraw(_failed_texts().filter(organisation=code, address=number))
        # An operator's number may get both alerts and word of its own reports. One message has one kind.
        if any(incident_access.organisation_id == code for incident_access in waiting):
            chased = chased.filter(organisation=code)
        else:
            chased = chased.filter(operator=code, chase__has_run_out=True)
        is_current = Q(chase__due_at__isnull=False) | Q(
            pk__in=[incident_access.pk for incident_access in waiting]
        )
        groups = [list(chased.filter(is_current)) or waiting]
    for group in groups:
        _queue_text(code, number, asked[-1].language, group)
    left = {incident_access.pk for incident_access in waiting} - {
        incident_access.pk for group in groups for incident_access in group
    }
    WaitingText.objects.filter(pk__in=[each.pk for each in asked if each.known_id not in left]).delete()
    return bool(groups)


def _queue_text(code: str, number: str, language: str, group: list[IncidentAccess]) -> None:
    with translation.override(language):
        text = wording.alert_text(group) if group[0].organisation_id == code else wording.run_out_text(group)
    # A merged one is not withdrawn when just one of its reports is acknowledged.
    report_id = group[0].latest_id if len(group) == 1 else None
    queue_to_address(
        Channel.SMS, Purpose.ALERT, organisation_id=code, address=number, body=text, report_id=report_id
    )

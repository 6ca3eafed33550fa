from dataclasses import dataclass
from datetime import datetime

from django import template
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from accounts.guards import signed_in
from accounts.models import Organisation
from coordination.escalation import ladders
from coordination.escalation.contacts import texts_left
from coordination.escalation.readiness import Gap, gaps_in
from coordination.models import Chase
from coordination.views.memory import remembered
from exchange.models import Channel, Delivery, Purpose, State
from incidents.models import Report

register = template.Library()


@dataclass(frozen=True)
class Duty:
    is_used: bool
    person_key: int | None
    name: str
    until: datetime | None
    # The hourly SMS limit if it has been reached, and otherwise None.
    reached_cap: int | None


@dataclass(frozen=True)
class Progress:
    minutes: int
    step: int
    # Whether any alert has really been sent.
    was_told: bool
    has_run_out: bool


@register.simple_tag
def duty_at_desk(request: HttpRequest) -> Duty:
    return remembered(request, "duty", lambda: _duty(signed_in(request).employer))


@register.simple_tag
def chase_progress(report: Report, code: str) -> Progress | None:
    """Tells the operator how far the escalation at this recipient has got."""
    chase = Chase.objects.filter(known__incident=report.incident_id, organisation=code).first()
    if chase is None:
        return None
    alerts = Delivery.objects.filter(purpose=Purpose.ALERT, state=State.SENT, organisation=code)
    merged = alerts.filter(report=None, channel=Channel.SMS, created_at__gte=chase.started_at)
    was_told = alerts.filter(report__incident=report.incident_id).exists() or merged.exists()
    minutes = int((timezone.now() - chase.started_at).total_seconds() // 60)
    return Progress(minutes, chase.steps_done, was_told, chase.has_run_out)


@register.simple_tag
def unready_recipients(recipients: QuerySet[Organisation]) -> list[Gap]:
    return gaps_in(recipients, as_recipients=True)


def _duty(organisation: Organisation) -> Duty:
    ladder = ladders.ladder_of(organisation)
    person = ladders.on_call_in(ladder)
    is_capped = settings.CWA_SMS_URL and texts_left(organisation.code) == 0
    return Duty(
        is_used=ladders.names_on_call(ladder),
        person_key=person.pk if person else None,
        name=person.name if person else "",
        until=ladder.on_call_until,
        reached_cap=settings.CWA_SMS_PER_HOUR if is_capped else None,
    )

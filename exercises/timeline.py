"""Who did what and when. It names organisations and IDs, and holds nothing that anyone wrote."""

from datetime import datetime, timedelta

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from coordination.models import Message, MessageKind
from dependencies.models import SentWarning, WarningCopy
from exercises.models import Exercise, State
from incidents.models import IncidentAccess, ReportAccess
from situations.models import Situation, SituationReport

Event = tuple[datetime, str]


def timeline(exercise: Exercise) -> list[tuple[datetime, str, str]]:
    """Returns each event's real time, its time on the exercise's clock, and its description."""
    code = exercise.code
    events: list[Event] = []
    for period in exercise.clock:
        events.append((period.started_at, _("Started") if period == exercise.clock[0] else _("Resumed")))
    for inject in exercise.scenario.injects.all():
        if inject.released_at:
            events.append((inject.released_at, _("Inject: %(title)s") % {"title": inject}))
    events += _reports(ReportAccess.objects.filter(report__exercise=code))
    events += _messages(Message.objects.filter(incident__exercise=code))
    events += _warnings(SentWarning.objects.filter(exercise=code))
    events += _situations(Situation.objects.filter(exercise=code))
    end = end_of(exercise)
    events = [
        (at.replace(microsecond=0), text)
        for at, text in events
        if end is None or at.replace(microsecond=0) <= end
    ]
    for period in exercise.clock:
        is_end = exercise.state == State.STOPPED and period == exercise.clock[-1]
        if period.ended_at:
            events.append((period.ended_at, _("Stopped") if is_end else _("Paused")))
    return [(at, clock_face(exercise.scenario_time(at)), text) for at, text in _in_order(events)]


def real_timeline(
    code: str, incidents: QuerySet[IncidentAccess], situation: Situation | None
) -> list[tuple[datetime, str, str]]:
    """Returns the events of real incidents as one organisation knows them.

    The clock counts from the first occurrence.
    """
    keys = incidents.values("incident")
    own = ReportAccess.objects.filter(organisation=code, report__incident__in=keys)
    events = _reports(ReportAccess.objects.filter(report__in=own.values("report")))
    events += _messages(
        Message.objects.filter(Q(centre=code) | Q(incident__operator=code), incident__in=keys)
    )
    events += _warnings(SentWarning.objects.filter(source__in=incidents))
    if situation:
        events += _situations(Situation.objects.filter(pk=situation.pk))
    for incident_id, at in incidents.values_list("incident", "occurred_at"):
        events.append((at, _("%(id)s occurred") % {"id": incident_id}))
    events = _in_order(events)
    return [(at, clock_face(at - events[0][0]), text) for at, text in events]


def end_of(exercise: Exercise) -> datetime | None:
    return exercise.clock[-1].ended_at if exercise.clock and exercise.state == State.STOPPED else None


def clock_face(elapsed: timedelta) -> str:
    hours, minutes = divmod(elapsed // timedelta(minutes=1), 60)
    return f"+{hours}:{minutes:02}"


def _in_order(events: list[Event]) -> list[Event]:
    return sorted(events, key=lambda event: event[0])


def _reports(rows: QuerySet[ReportAccess]) -> list[Event]:
    columns = (
        "organisation",
        "report__incident__operator",
        "report__id",
        "received_at",
        "forwarded_by",
        "acknowledged_at",
    )
    events = []
    values = rows.order_by("pk").values_list(*columns)
    for code, operator, report_id, received_at, forwarder, acknowledged_at in values:
        facts = {"code": code, "id": report_id, "sender": forwarder}
        if code == operator:
            events.append((received_at, _("%(code)s filed %(id)s") % facts))
            continue
        if forwarder:
            events.append((received_at, _("%(sender)s forwarded %(id)s to %(code)s") % facts))
        if acknowledged_at:
            events.append((acknowledged_at, _("%(code)s acknowledged %(id)s") % facts))
    return events


def _messages(messages: QuerySet[Message]) -> list[Event]:
    wordings: dict[str, str] = {
        MessageKind.QUESTION: _("%(centre)s asked %(operator)s a question"),
        MessageKind.ADVICE: _("%(centre)s sent %(operator)s advice"),
        MessageKind.ANSWER: _("%(operator)s answered %(centre)s"),
    }
    rows = messages.values_list("created_at", "kind", "centre", "incident__operator")
    return [
        (at, wordings[kind] % {"centre": centre, "operator": operator}) for at, kind, centre, operator in rows
    ]


def _warnings(warnings: QuerySet[SentWarning]) -> list[Event]:
    """Leaves out who was warned.

    Suppliers read an exercise's report, and the dependencies in an exercise are the real ones.
    """
    events = [
        (at, _("%(code)s sent a warning") % {"code": code})
        for at, code in warnings.values_list("sent_at", "centre")
    ]
    for at in WarningCopy.objects.filter(warning__in=warnings).values_list("answered_at", flat=True):
        if at:
            events.append((at, _("A warning was answered")))
    return events


def _situations(situations: QuerySet[Situation]) -> list[Event]:
    opened = situations.values_list("created_at", "organisation")
    events = [(at, _("%(code)s opened a situation") % {"code": code}) for at, code in opened]
    issued = SituationReport.objects.filter(situation__in=situations)
    for at, code, number in issued.values_list("issued_at", "situation__organisation", "number"):
        events.append(
            (at, _("%(code)s issued situation report %(number)s") % {"code": code, "number": number})
        )
    return events

"""This app's parts of pages that belong to lower apps."""

from datetime import timedelta
from typing import NamedTuple

from django import template
from django.db.models import Min, Q
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.guards import signed_in
from accounts.models import Person
from coordination.views.memory import remembered
from dependencies.access import copies_for, note_reading, uses_dependencies
from dependencies.confirming import due_confirmations
from dependencies.desk import reserves_running_out, still_supervised, worst_sources
from dependencies.models import SentWarning, WarningCopy
from dependencies.risks import find_risks
from dependencies.rows import Row, rows_of
from dependencies.warning.follow_ups import FollowUp, follow_up_for, follow_ups_on_desk
from incidents.display import format_duration
from incidents.models import IncidentAccess
from situations.access import members_of
from situations.models import Situation
from typed_values.numbers import plain
from vocabularies.languages import sort_key

register = template.Library()
register.filter("plain", plain)

ROWS_SHOWN = 4
FLAGS_SHOWN = 3
# An answered warning, or a message that the incident is over, stays on the start page for this long.
STILL_NEWS = timedelta(days=1)
# A warning that waits for an answer stays there for this long.
STILL_WAITING = timedelta(days=14)


class Summary(NamedTuple):
    rows: list[Row]
    total: int
    follow_up: FollowUp | None = None


class DeskNews(NamedTuple):
    running_out: list[Row]
    more: int
    follow_ups: list[FollowUp]


@register.simple_tag
def at_risk_from_incident(person: Person, source: IncidentAccess) -> Summary | None:
    if not uses_dependencies(person.employer):
        return None
    note_reading(person, source.incident_id)
    risks = find_risks(person.employer, [source])
    return Summary(rows_of(person.employer, risks[:ROWS_SHOWN]), len(risks), follow_up_for(source))


@register.simple_tag
def at_risk_in_situation(request: HttpRequest, situation: Situation) -> Summary | None:
    person = signed_in(request)
    if not _is_used(request, person):
        return None

    def work_out() -> Summary:
        sources = worst_sources(members_of(situation))
        risks = find_risks(person.employer, sources)
        return Summary(rows_of(person.employer, risks[:ROWS_SHOWN], sources), len(risks))

    note_reading(person, situation)
    summary = remembered(request, f"at-risk:{situation.code}", work_out)
    if len(still_supervised(person, summary.rows)) < len(summary.rows):
        return work_out()
    return summary


@register.simple_tag
def knock_on_news(request: HttpRequest, exercise: str) -> DeskNews | None:
    person = signed_in(request)
    if not _is_used(request, person):
        return None

    def work_out() -> DeskNews:
        rows = reserves_running_out(person, exercise)
        return DeskNews(rows[:FLAGS_SHOWN], len(rows[FLAGS_SHOWN:]), follow_ups_on_desk(person, exercise))

    note_reading(person, "inbox")
    news = remembered(request, f"knock-on:{exercise}", work_out)
    if len(still_supervised(person, news.running_out)) < len(news.running_out):
        return work_out()
    return news


@register.simple_tag
def current_warnings(person: Person, exercise: str) -> list[WarningCopy]:
    """Returns the warnings for the top of an operator's start page. Unanswered warnings come first."""
    if not person.employer.is_operator:
        return []
    now = timezone.now()
    waiting = Q(answer="", warning__kind="warning", warning__sent_at__gt=now - STILL_WAITING)
    is_news = Q(warning__sent_at__gt=now - STILL_NEWS) & ~Q(answer__in=["read", "not_affected"])
    copies = copies_for(person, exercise).filter(
        waiting | is_news | Q(holding_until__gt=now), is_current=True
    )
    return sorted(copies, key=lambda copy: bool(copy.answer) or not copy.warning.needs_answer)


@register.simple_tag
def was_ever_warned(person: Person) -> bool:
    return copies_for(person).exists()


@register.simple_tag
def confirmation_is_due(person: Person) -> bool:
    return person.is_officer and due_confirmations().filter(pk=person.employer.pk).exists()


@register.simple_tag
def centres_that_warned(own: IncidentAccess) -> list[object]:
    """Tells the source's operator which centres have sent warnings.

    It is not told who was warned, or how many, because that would reveal who depends on it.
    """
    warnings = SentWarning.objects.filter(source__incident=own.incident_id)
    centres = warnings.values("centre__name").annotate(first_sent_at=Min("sent_at"))
    in_order = sorted(centres, key=lambda centre: sort_key(centre["centre__name"]))
    return list(in_order)


@register.filter
def time_left(left: timedelta) -> str:
    if left <= timedelta(0):
        return _("Ran out %(duration)s ago") % {"duration": format_duration(-left)}
    return _("%(duration)s left") % {"duration": format_duration(left)}


def _is_used(request: HttpRequest, person: Person) -> bool:
    if person.employer.is_operator:
        return False
    return remembered(request, "uses-dependencies", lambda: uses_dependencies(person.employer))

"""This app's parts of pages that belong to lower apps."""

from datetime import datetime, timedelta

from django import template
from django.db.models import F, Max
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.guards import signed_in
from accounts.models import Person
from compiled_queries import exists_where, rows_where
from coordination.filters import Selection
from coordination.views.memory import remembered
from incidents.models import IncidentAccess
from situations.access import copies_for, situations_for
from situations.figures import in_language
from situations.handing_over import handovers_for
from situations.models import Copy, EntryKind, Handover, Situation
from situations.suggesting import Suggestion, suggestions_for
from vocabularies.languages import sort_key

register = template.Library()
register.filter("in_language", in_language)

NEWS_SHOWN = 3
STILL_NEWS = timedelta(hours=24)


@register.simple_tag
def uses_situations(person: Person) -> bool:
    """Whether the menu has an item for situations."""
    code = person.employer.code
    return exists_where(Situation, organisation=code) or exists_where(Copy, organisation=code)


@register.simple_tag
def suggested_situations(request: HttpRequest, exercise: str) -> list[Suggestion]:
    person = signed_in(request)
    if not person.is_reviewer:
        return []
    return remembered(request, f"suggestions:{exercise}", lambda: suggestions_for(person, exercise))


@register.simple_tag
def unopened_reports(person: Person, exercise: str) -> list[Copy]:
    since = timezone.now() - STILL_NEWS
    if not exists_where(Copy, organisation=person.employer.code, opened_at=None, sent_at__gt=since):
        return []
    recent = copies_for(person, exercise).filter(opened_at=None, sent_at__gt=since)
    return list(recent[:NEWS_SHOWN])


@register.simple_tag
def unsigned_handover(request: HttpRequest, exercise: str) -> Handover | None:
    person = signed_in(request)
    if not person.is_reviewer:
        return None

    def recent_handover() -> Handover | None:
        return handovers_for(person, exercise).filter(created_at__gt=timezone.now() - STILL_NEWS).first()

    last = remembered(request, f"handover:{exercise}", recent_handover)
    if last is None or hasattr(last, "signature") or last.given_by_id == person.pk:
        return None
    return last


@register.simple_tag
def situations_of(known: IncidentAccess) -> list[Situation]:
    return sorted(rows_where(Situation, incidents=known.pk), key=lambda situation: situation.created_at)


@register.simple_tag
def told_through_situations(known: IncidentAccess) -> list[object]:
    """Tells the operator who was sent a situation report that uses its incident, by whom, and when last."""
    if not known.is_own:
        return []
    copies = Copy.objects.filter(report__mentions__incident=known.incident_id)
    pairs = copies.values(recipient=F("organisation__name"), centre=F("report__centre_name"))
    in_order = sorted(
        pairs.annotate(last_sent_at=Max("sent_at")), key=lambda pair: sort_key(pair["recipient"])
    )
    return list(in_order)


@register.simple_tag
def wall_title(selection: Selection) -> str:
    """Returns the title of the situation that the wall shows, or "" if it does not show exactly one."""
    codes = selection.query.getlist("situation")
    if len(codes) != 1:
        return ""
    shown = situations_for(selection.person, selection.exercise).filter(pk=codes[0].upper()).first()
    return shown.title if shown else ""


@register.filter
def as_time(value: str | datetime) -> datetime:
    return datetime.fromisoformat(value) if isinstance(value, str) else value


@register.filter
def entry_label(kind: str) -> object:
    return _("Note") if kind == "note" else EntryKind(kind).label

"""Finds the warnings that later reports have made out of date. A person decides what is sent."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Person
from dependencies.models import WarningCopy, WarningKind
from dependencies.warning.sending import kind_now
from incidents.mailboxes import announce, lock_mailboxes
from incidents.models import IncidentAccess

# The inbox offers a follow-up for this long after the last report. The incident's page always does.
OFFERED_FOR = timedelta(days=7)


class FollowUp(NamedTuple):
    source: IncidentAccess
    kind: WarningKind
    recipients: list[str]


def follow_up_for(source: IncidentAccess) -> FollowUp | None:
    copies = _current(source.organisation_id).filter(warning__source=source)
    codes = [copy.organisation_id for copy in _out_of_date(source, copies)]
    return FollowUp(source, kind_now(source), codes) if codes else None


def follow_ups_on_desk(person: Person, exercise: str) -> list[FollowUp]:
    recent = _current(person.employer.code).filter(
        warning__exercise=exercise, warning__source__received_at__gt=timezone.now() - OFFERED_FOR
    )
    by_source: dict[int, list[WarningCopy]] = {}
    for copy in recent:
        by_source.setdefault(copy.warning.source_id, []).append(copy)
    sources = IncidentAccess.objects.filter(pk__in=by_source).select_related("described_by")
    found = []
    for source in sources.defer("described_by__polygon").order_by("pk"):
        if codes := [copy.organisation_id for copy in _out_of_date(source, by_source[source.pk])]:
            found.append(FollowUp(source, kind_now(source), codes))
    return found


@transaction.atomic
def decline_follow_up(*, source: IncidentAccess) -> None:
    """Records that no follow-up is sent. A follow-up is offered again when there is other news."""
    current = WarningCopy.objects.filter(warning__source=source, is_current=True)
    lock_mailboxes([source.organisation_id, *current.values_list("organisation", flat=True)])
    current.update(declined_news=_news_of(source))
    announce([source.organisation_id])


def _current(centre_code: str) -> QuerySet[WarningCopy]:
    copies = WarningCopy.objects.filter(
        warning__centre=centre_code, is_current=True, organisation__competent_authorities=centre_code
    )
    return copies.select_related("warning").order_by("pk")


def _out_of_date(source: IncidentAccess, copies: Iterable[WarningCopy]) -> list[WarningCopy]:
    if source.described_by.classification == "restricted":
        return []
    news = _news_of(source)
    out_of_date = []
    for copy in copies:
        news_sent = _news(copy.warning.kind, copy.warning.recovery_time, copy.warning.is_threat)
        if news not in (copy.declined_news, news_sent):
            out_of_date.append(copy)
    return out_of_date


def _news_of(source: IncidentAccess) -> str:
    return _news(kind_now(source), source.described_by.recovery_time or "", source.is_threat)


def _news(kind: str, recovery_time: str, is_threat: bool) -> str:
    return f"{kind} {is_threat} {recovery_time}" if kind == WarningKind.WARNING else str(kind)

"""Finds the incidents that are past the retention period."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from coordination.models import Assessment, Clock, Message, Note, Ruling
from dependencies.models import WarningCopy
from duties.models import Hold, Notice
from exercises.models import CorrectiveAction, Review
from incidents.exercise_rules import PRACTICE
from incidents.models import Draft, IncidentAccess, ReportAccess, Status
from situations.models import Mention

# Each kind of activity: its table, the path to its incident, and its times.
_ACTIVITY = (
    (ReportAccess, "report__incident", ("received_at", "acknowledged_at")),
    (Note, "known__incident", ("created_at",)),
    (Assessment, "known__incident", ("created_at",)),
    (Message, "incident", ("created_at",)),
    (Clock, "incident", ("waived_at",)),
    (Ruling, "clock", ("created_at",)),
    (Notice, "known__incident", ("created_at",)),
    (Hold, "known__incident", ("lifted_at",)),
    (Mention, "incident", ("report__issued_at",)),
    (WarningCopy, "warning__source__incident", ("warning__sent_at", "answered_at")),
    (Draft, "incident", ("updated_at",)),
    (Review, "known__incident", ("updated_at",)),
    (CorrectiveAction, "review__known__incident", ("done_at",)),
)


def retention_cutoff() -> datetime | None:
    days = settings.CWA_RETENTION_DAYS
    return timezone.now() - timedelta(days=days) if days else None


def expired_incidents(cutoff: datetime) -> QuerySet[IncidentAccess]:
    """Returns each expired incident as its operator's own access row.

    Exercises are left out, because after-action reports are made from them.
    """
    own = IncidentAccess.objects.filter(organisation=F("operator"), exercise__in=("", PRACTICE))
    expired = own.filter(status__in=(Status.CLOSED, Status.CANCELLED), received_at__lt=cutoff)
    expired = expired.exclude(
        Exists(Hold.objects.filter(known__incident=OuterRef("incident"), lifted_at=None))
    )
    still_to_do = CorrectiveAction.objects.filter(review__known__incident=OuterRef("incident"), done_at=None)
    expired = expired.exclude(Exists(still_to_do))
    for model, path, times in _ACTIVITY:
        recent = Q()
        for time_field in times:
            recent |= Q(**{f"{time_field}__gte": cutoff})
        expired = expired.exclude(Exists(model._base_manager.filter(recent, **{path: OuterRef("incident")})))
    return expired

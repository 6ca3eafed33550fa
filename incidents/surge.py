"""Detects a surge of reports, during which the worker keeps the processor free for filing."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from compiled_queries import compiled
from incidents.models import Report

# At this rate, reports arrive faster than their PDFs can be made.
SURGE_REPORTS = 25
SURGE_PERIOD = timedelta(seconds=5)


def is_surge() -> bool:
    return any(sent_at > timezone.now() - SURGE_PERIOD for sent_at in _time_of_earlier_report())


@compiled
def _time_of_earlier_report() -> QuerySet[Report, datetime]:
    newest_first = Report.objects.order_by("-pk").values_list("created_at", flat=True)
    return newest_first[SURGE_REPORTS : SURGE_REPORTS + 1]

"""The worker's daily round, and what the `purge` command shares with it."""

import logging
import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.contrib.sessions.models import Session
from django.core.cache import cache, caches
from django.utils import timezone
from django_tasks import task

from incidents.form.drafts import DISCARDED_DRAFTS_KEPT
from incidents.models import Draft
from operations.retention.choosing import expired_incidents, retention_cutoff
from operations.retention.purging import clean_search_index, purge_incident

logger = logging.getLogger(__name__)

# For so long, a device that was offline can still be told that its text was sent.
SENT_DRAFTS_KEPT = timedelta(days=30)
DAY_SECONDS, HOUR_SECONDS = 86_400, 3600
# On SQLite a purge holds the only write lock. This pause lets filers have it in between.
PAUSE_SECONDS = 0.2
PER_TASK = 25


def start_daily(**kwargs: Any) -> None:
    # The first cache is this process's own. The second is in the database, so one worker of many starts it.
    if caches["process"].add("retention-looked-at", True, HOUR_SECONDS) and cache.add(
        "retention-started", True, DAY_SECONDS
    ):
        daily_round.enqueue()


@task(priority=-20)
def daily_round() -> None:
    clear_leftovers()
    if cutoff := retention_cutoff():
        incident_ids = expired_ids(cutoff)
        # In small tasks, so that the worker makes PDFs in between.
        for start in range(0, len(incident_ids), PER_TASK):
            purge_some.enqueue(incident_ids[start : start + PER_TASK])
        if incident_ids:
            finish_round.enqueue()


@task(priority=-20)
def purge_some(incident_ids: list[str]) -> None:
    if cutoff := retention_cutoff():
        purge_each(incident_ids, cutoff)


@task(priority=-30)
def finish_round() -> None:
    clean_search_index(PAUSE_SECONDS)


def expired_ids(cutoff: datetime) -> list[str]:
    return list(expired_incidents(cutoff).order_by("received_at", "pk").values_list("incident", flat=True))


def purge_each(incident_ids: Iterable[str], cutoff: datetime) -> tuple[list[str], list[str]]:
    """Those that were deleted, and those that failed. One that fails stays whole, and holds up no other."""
    deleted, failed = [], []
    for number, incident_id in enumerate(incident_ids):
        if number:
            time.sleep(PAUSE_SECONDS)
        try:
            if purge_incident(incident_id, cutoff):
                deleted.append(incident_id)
        except Exception:
            logger.exception("%s could not be deleted. It is tried again in the next round.", incident_id)
            failed.append(incident_id)
    return deleted, failed


def clear_leftovers() -> None:
    """With or without a retention period."""
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    Draft.objects.filter(discarded=True, report=None, updated_at__lt=now - DISCARDED_DRAFTS_KEPT).delete()
    # The row stays without its text, so that a form which is sent again is not filed twice.
    sent = Draft.objects.filter(report__isnull=False, updated_at__lt=now - SENT_DRAFTS_KEPT)
    sent.exclude(edits={}, prepared__isnull=True).update(edits={}, prepared=None)

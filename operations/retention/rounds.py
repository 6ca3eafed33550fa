"""The worker's daily clean-up. The `purge` command uses the same functions."""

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

# For this long, a browser that was offline can still be told that its draft was sent.
SENT_DRAFTS_KEPT = timedelta(days=30)
DAY_SECONDS = 86_400
HOUR_SECONDS = 3600
# On SQLite a purge holds the only write lock. This pause lets reports be filed between two purges.
PAUSE_SECONDS = 0.2
PER_TASK = 25


def start_daily(**kwargs: Any) -> None:
    # This cache belongs to the process, and limits the check below to once an hour.
    if not caches["process"].add("retention-looked-at", True, HOUR_SECONDS):
        return
    # This cache is in the database, so only one of several workers starts the clean-up.
    if cache.add("retention-started", True, DAY_SECONDS):
        daily_round.enqueue()


@task(priority=-20)
def daily_round() -> None:
    clear_leftovers()
    if cutoff := retention_cutoff():
        incident_ids = expired_ids(cutoff)
        # The work is split into small tasks, so that the worker can make PDFs in between.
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
    """Returns the IDs that were deleted and the IDs that failed. A failure changes nothing and stops no other."""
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
    """Clears expired sessions and old drafts, whether or not a retention period is set."""
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    Draft.objects.filter(discarded=True, report=None, updated_at__lt=now - DISCARDED_DRAFTS_KEPT).delete()
    # The row stays without its text, so that a form which is sent again is not filed twice.
    sent = Draft.objects.filter(report__isnull=False, updated_at__lt=now - SENT_DRAFTS_KEPT)
    sent.exclude(edits={}, prepared__isnull=True).update(edits={}, prepared=None)

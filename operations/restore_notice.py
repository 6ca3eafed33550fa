"""The banner that tells everyone that reports may be missing after a restore."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from incidents.models import Restoration

SHOWN_FOR = timedelta(days=14)
_SESSION_KEY = "follows_restore"


def note_at_sign_in(request: HttpRequest, **kwargs: Any) -> None:
    """Checks only at sign-in, to save a query on every page. Everyone has to sign in again after a restore."""
    if _announced().exists():
        request.session[_SESSION_KEY] = True


def announced_restorations(request: HttpRequest) -> list[Restoration]:
    if not request.session.get(_SESSION_KEY):
        return []
    return list(_announced().order_by("pk"))


def end_restore_notice() -> None:
    Restoration.objects.update(is_announced=False)


def _announced() -> QuerySet[Restoration]:
    return Restoration.objects.filter(is_announced=True, restored_at__gt=timezone.now() - SHOWN_FOR)

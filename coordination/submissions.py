"""Distinguishes a form that was sent twice from the same text that someone wrote again."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from typed_values.text import printable

KEY_LENGTH = 32
DOUBLE_CLICK = timedelta(seconds=5)


def submission_key(request: HttpRequest) -> str:
    """Returns the form's key, which is new each time that it is rendered. See the tag `submission_input`."""
    return printable(request.POST.get("submission", ""))[:KEY_LENGTH]


def is_repeated(same_words: QuerySet[Any], key: str) -> bool:
    """Whether one of the rows with the same text came from this submission.

    Call it under the operator's lock.
    """
    if key:
        return same_words.filter(submission=key).exists()
    # A page from an earlier release has no key.
    return same_words.filter(created_at__gt=timezone.now() - DOUBLE_CLICK).exists()

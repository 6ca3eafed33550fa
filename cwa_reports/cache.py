from typing import Any

from django.core.cache.backends import db
from django.core.cache.backends.base import DEFAULT_TIMEOUT

from operations.health import check_database_takes_writes


class DatabaseCache(db.DatabaseCache):
    """Raises the database's error when a write fails.

    Django's own cache hides that error, so sign-in throttling would mistake a full disk for too many attempts.
    """

    def _base_set(self, mode: str, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT) -> bool:
        was_stored: bool = super()._base_set(mode, key, value, timeout)  # type: ignore[misc]
        if not was_stored:
            check_database_takes_writes()
        return was_stored

from typing import Any

from django.core.cache.backends import db
from django.core.cache.backends.base import DEFAULT_TIMEOUT

from operations.health import check_database_takes_writes


class DatabaseCache(db.DatabaseCache):
    """Django's hides a failed write. Sign-in throttling would then take a full disk for too many attempts."""

    def _base_set(self, mode: str, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT) -> bool:
        was_stored: bool = super()._base_set(mode, key, value, timeout)  # type: ignore[misc]
        if not was_stored:
            check_database_takes_writes()
        return was_stored

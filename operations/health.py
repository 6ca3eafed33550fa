"""Checks whether a report could be stored at this moment."""

import secrets

from django.core.cache import caches
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from accounts.full_disk import check_room_beside_sqlite, is_disk_full

PROBE_BYTES = 16 * 1024
SECONDS_BETWEEN_WRITES = 10


def health_fault() -> str | None:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
        if connection.vendor == "sqlite":
            # A write to the database would wait in the writers' queue.
            check_room_beside_sqlite()
        elif not caches["process"].has_key("database-took-a-write"):
            check_database_takes_writes()
            caches["process"].set("database-took-a-write", True, SECONDS_BETWEEN_WRITES)
    except (DatabaseError, InterfaceError, OSError) as error:
        return "disk full" if is_disk_full(error) else "database unavailable"
    return None


def check_database_takes_writes() -> None:
    """Writes a test row and deletes it. Raises the database's own error if that fails."""
    key = f"probe-{secrets.token_hex(8)}"
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO cache (cache_key, value, expires) VALUES (%s, %s, %s)",
            [key, secrets.token_hex(PROBE_BYTES), now],
        )
        cursor.execute("DELETE FROM cache WHERE cache_key = %s", [key])

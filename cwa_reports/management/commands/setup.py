from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management import call_command
from django.db import connection

from accounts.management.everyday_command import EverydayCommand
from coordination.deadlines.rules import load_shipped_rules
from vocabularies.loading import load_lists

LOCK_KEY = 18024


class Command(EverydayCommand):
    help = "Migrates the database and loads the sector and hazard lists. Safe to repeat."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        with one_at_a_time():
            call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
            call_command("createcachetable", verbosity=0)
            added = load_lists()
            load_shipped_rules()
        if verbosity:
            self.stdout.write(f"The database is ready. List entries added: {added}.")


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Holds a PostgreSQL advisory lock, because several machines may run `setup` at the same time."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [LOCK_KEY])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [LOCK_KEY])

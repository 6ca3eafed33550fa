from typing import Any

from django.core.management import BaseCommand, call_command

from vocabularies.loading import load_lists


class Command(BaseCommand):
    help = "Migrates the database and loads the sector and hazard lists. Safe to repeat."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
        call_command("createcachetable", verbosity=0)
        added = load_lists()
        if verbosity:
            self.stdout.write(f"The database is ready. List entries added: {added}.")

from typing import Any

from django.core.management import BaseCommand, call_command


class Command(BaseCommand):
    help = "Runs the background worker alone."

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("db_worker", "--no-reload", verbosity=0)

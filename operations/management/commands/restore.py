from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from operations.backup.restoring import restore


class Command(BaseCommand):
    help = "Loads a backup into an empty SQLite or PostgreSQL database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Restored {restore(file):,} rows from {file}.")

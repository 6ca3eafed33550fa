from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from accounts.management.everyday_command import EverydayCommand
from operations.backup.restoring import restore


class Command(EverydayCommand):
    help = "Loads a backup into an empty SQLite or PostgreSQL database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--identity", metavar="FILE", type=Path, help="the age secret key of an encrypted backup"
        )
        parser.add_argument(
            "--nothing-lost",
            action="store_true",
            help="for a move: the server was stopped before the backup, so skip no numbers and show no banner",
        )

    def handle(self, *args: Any, file: Path, nothing_lost: bool = False, **options: Any) -> None:
        count = restore(file, nothing_lost=nothing_lost, identity=options.get("identity"))
        self.stdout.write(f"Restored {count:,} rows from {file}.")
        if not nothing_lost:
            self.stdout.write(
                "A banner asks everyone to send missing reports again. "
                "Repeat any deactivation, and revoke any token again, that came after the backup."
            )

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from accounts.management.everyday_command import EverydayCommand
from operations.backup.saving import back_up


class Command(EverydayCommand):
    help = "Saves everything to one file. The server may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--encrypt-to",
            metavar="KEY",
            action="append",
            default=[],
            help="an age public key; may be given several times",
        )

    def handle(self, *args: Any, file: Path, encrypt_to: Sequence[str] = (), **options: Any) -> None:
        self.stdout.write(f"Saved {back_up(file, encrypt_to=encrypt_to):,} rows to {file}.")

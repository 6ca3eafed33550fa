from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.management.everyday_command import EverydayCommand
from administration.lists.formats import ListFormat, import_list
from typed_values.text import FILE_LIMIT
from vocabularies.spreadsheets.reading import BadTable

PROBLEMS_SHOWN = 10


class ImportCommand(EverydayCommand):
    help = "Adds and updates entries from a CSV or XLSX file, all or nothing."
    kind: ListFormat

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--encoding", help="where it cannot be told from the file, such as cp1250")
        parser.add_argument("--dry-run", action="store_true", help="only count what would change")

    def handle(self, *args: Any, file: Path, encoding: str | None, dry_run: bool, **options: Any) -> None:
        try:
            with file.open("rb") as stream:
                content = stream.read(FILE_LIMIT + 1)
            outcome = import_list(self.kind, content, encoding=encoding, keep_if=lambda _outcome: not dry_run)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        except BadTable as error:
            lines = ["Nothing was imported.", *error.problems[:PROBLEMS_SHOWN]]
            if len(error.problems) > PROBLEMS_SHOWN:
                lines.append(f"And {len(error.problems) - PROBLEMS_SHOWN} more.")
            raise CommandError("\n".join(lines)) from None
        counts = (
            f"added: {len(outcome.added)}, changed: {len(outcome.changed)}, unchanged: {outcome.unchanged}"
        )
        self.stdout.write(f"{self.kind.name.capitalize()} {'that would be ' if dry_run else ''}{counts}.")

        if dry_run:
            for warning in outcome.warnings:
                self.stderr.write(str(warning), style_func=self.style.WARNING)

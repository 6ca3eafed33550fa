from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.importing import import_organisations
from vocabularies.tables import FILE_LIMIT, BadTable

PROBLEMS_SHOWN = 20


class Command(BaseCommand):
    help = "Adds and updates organisations from a CSV file, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--encoding", help="for a file that is not Unicode, such as cp1253")

    def handle(self, *args: Any, file: Path, encoding: str | None, **options: Any) -> None:
        try:
            with file.open("rb") as stream:
                imported = import_organisations(stream.read(FILE_LIMIT + 1), encoding=encoding)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        except BadTable as error:
            lines = ["Nothing was imported.", *error.problems[:PROBLEMS_SHOWN]]
            if len(error.problems) > PROBLEMS_SHOWN:
                lines.append(f"And {len(error.problems) - PROBLEMS_SHOWN} more.")
            raise CommandError("\n".join(lines)) from None
        self.stdout.write(f"Organisations added: {imported.added}, updated: {imported.updated}.")

from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from accounts import audit
from accounts.management.everyday_command import EverydayCommand
from accounts.models import Action
from administration.lists.hazards import HAZARDS
from administration.lists.organisations import ORGANISATIONS
from administration.lists.people import PEOPLE
from administration.lists.sectors import SECTORS
from vocabularies.spreadsheets.writing import csv_lines, xlsx_file

LISTS = {kind.name: kind for kind in (SECTORS, HAZARDS, ORGANISATIONS, PEOPLE)}


class Command(EverydayCommand):
    help = "Writes a list as XLSX if the file's name ends so, and otherwise as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("list", choices=LISTS)
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        kind = LISTS[options["list"]]
        rows = kind.export_rows()
        try:
            if file.suffix.lower() == ".xlsx":
                with xlsx_file(kind.columns, rows) as workbook:
                    file.write_bytes(workbook.read())
            else:
                file.write_bytes("".join(csv_lines(kind.columns, rows)).encode())
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from None
        audit.record(Action.EXPORTED, None, kind.name)
        self.stdout.write(f"Wrote {len(rows)} {kind.name} to {file}.")

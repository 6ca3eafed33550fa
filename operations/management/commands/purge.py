from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.management.everyday_command import EverydayCommand
from operations.retention.choosing import retention_cutoff
from operations.retention.rounds import clear_leftovers, expired_ids, finish_round, purge_each


class Command(EverydayCommand):
    help = "Applies the retention period now, as the worker does daily."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--dry-run", action="store_true", help="only list the incidents that would be deleted"
        )

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        if not dry_run:
            clear_leftovers()
        cutoff = retention_cutoff()
        if cutoff is None:
            self.stdout.write("CWA_RETENTION_DAYS is not set, so no incident is deleted.")
            return
        incident_ids = expired_ids(cutoff)
        if dry_run:
            self.stdout.write(
                "\n".join([*incident_ids, f"Incidents that would be deleted: {len(incident_ids)}."])
            )
            return
        deleted, failed = purge_each(incident_ids, cutoff)
        if deleted:
            finish_round.call()
        self.stdout.write("\n".join([*deleted, f"Incidents deleted: {len(deleted)}."]))
        if failed:
            raise CommandError(
                f"These could not be deleted, and are whole: {', '.join(failed)}. The log says why."
            )

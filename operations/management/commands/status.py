from typing import Any

from django.core.management import CommandError

from accounts.management.everyday_command import EverydayCommand
from operations.status import current_status


class Command(EverydayCommand):
    help = "Counts waiting and failed deliveries. Fails if no worker is running."

    def handle(self, *args: Any, **options: Any) -> None:
        status = current_status()
        self.stdout.write(f"Deliveries waiting: {status.waiting}. Failed: {status.failed}.")
        if not status.worker_is_alive:
            raise CommandError("No worker has given a sign of life in the last minute.")

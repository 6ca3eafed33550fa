import logging
import threading
import time
from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, call_command
from django.db import InterfaceError, OperationalError, close_old_connections, connection
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from exchange.delivery.attempts import NotDelivered
from exchange.delivery.courier import courier
from exchange.delivery.sms import load_gateway
from exchange.signals import worker_tick
from incidents.attachments.tidying import remove_unused_uploads

logger = logging.getLogger(__name__)

TICK_SECONDS = 2
DISPATCH_SECONDS = 0.4
TICKS_BETWEEN_TIDYING = 300
TASKS_KEPT = timedelta(hours=1)
STOP_SECONDS = 20


class Command(BaseCommand):
    help = "Runs the background worker alone."

    def handle(self, *args: Any, **options: Any) -> None:
        stopping = threading.Event()
        try:
            load_gateway()
        except NotDelivered as fault:
            logger.error("%s", fault)
        threading.Thread(target=keep_time, args=[stopping], daemon=True).start()
        threading.Thread(target=send_deliveries, args=[stopping], daemon=True).start()
        if options["verbosity"]:
            self.stdout.write("The worker has started (Ctrl+C stops).")
            self.stdout.flush()
        try:
            run_tasks()
        finally:
            stopping.set()
            courier.stop(STOP_SECONDS)


def run_tasks() -> None:
    """Runs background tasks until a signal arrives. If the database is down, it waits and tries again."""
    while True:
        try:
            call_command("db_worker", "--no-reload", "--no-startup-delay", "--interval=0.5", verbosity=0)
            return
        except (OperationalError, InterfaceError) as error:
            logger.warning("The worker waits for the database: %s", str(error).partition("\n")[0])
            connection.close()
            time.sleep(TICK_SECONDS)


def send_deliveries(stopping: threading.Event) -> None:
    """Looks for new deliveries in a thread of its own, so that they are sent at once even if `keep_time` is slow."""
    pause = DISPATCH_SECONDS
    while not stopping.wait(pause):
        pause = DISPATCH_SECONDS
        try:
            close_old_connections()
            courier.dispatch()
        except Exception:
            logger.exception("The worker could not look for deliveries. It tries again.")
            pause = TICK_SECONDS


def keep_time(stopping: threading.Event) -> None:
    """Repeatedly does the work that becomes due with time: retries, reminders and escalation steps."""
    ticks = 0
    while not stopping.is_set():
        steps = [close_old_connections, courier.dispatch, _send_tick]
        if ticks % TICKS_BETWEEN_TIDYING == 0:
            steps += [_remove_old_tasks, remove_unused_uploads]
        # A step that fails must not keep the others from running.
        for step in steps:
            try:
                step()
            except Exception:
                logger.exception("A step of the worker's round failed. It is tried again.")
        ticks += 1
        stopping.wait(TICK_SECONDS)


def _send_tick() -> None:
    for _receiver, result in worker_tick.send_robust(sender=Command):
        if isinstance(result, Exception):
            logger.error("A step of the worker's round failed. It is tried again.", exc_info=result)


def _remove_old_tasks() -> None:
    DBTaskResult.objects.filter(started_at__lt=timezone.now() - TASKS_KEPT).delete()

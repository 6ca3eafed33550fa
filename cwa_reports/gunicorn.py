"""Gunicorn's settings."""

import os
import sys
from contextlib import suppress

from django.db import DatabaseError, connection
from gunicorn.workers.gthread import ThreadWorker

from cwa_reports.garbage import collect_less_often
from cwa_reports.preloading import load_application

wsgi_app = "cwa_reports.wsgi:application"
# Threads, because one slow connection must not block a whole process.
worker_class = "cwa_reports.gunicorn.Worker"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 1, 2), 4))
threads = 8
# The processes then share the memory of the loaded code.
preload_app = True
graceful_timeout = 20
loglevel = "warning"
control_socket_disable = True


class Worker(ThreadWorker):  # type: ignore[misc]
    """In a surge, leaves further requests in the socket's queue.

    With a long queue in each process, some filers would wait twice as long as others.
    """

    REQUESTS_IN_HAND = 24

    @property
    def worker_connections(self) -> int:
        """Idle connections do not count, or browsers that poll would use up the places."""
        idle = len(self.keepalived_conns) + len(self.pending_conns)
        return min(self.REQUESTS_IN_HAND + idle, self._most_connections)

    @worker_connections.setter
    def worker_connections(self, count: int) -> None:
        self._most_connections = count


def on_starting(server: object) -> None:
    load_application()


def post_worker_init(worker: object) -> None:
    collect_less_often()
    # A filing gives up the interpreter at each query while it holds a lock, and must get it back soon.
    sys.setswitchinterval(0.001)
    if connection.vendor == "sqlite":
        # An open connection keeps SQLite's helper files, without which nothing can be read on a full disk.
        with suppress(DatabaseError):
            connection.introspection.table_names()

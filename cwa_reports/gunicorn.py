"""Gunicorn's settings."""

import gc
import os
import sys

wsgi_app = "cwa_reports.wsgi:application"
# Threads, because one slow line must not hold a whole process.
worker_class = "gthread"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 1, 2), 4))
threads = 8
# The rest wait in the socket's one queue. With a long queue for each process, some filers would wait twice as long.
worker_connections = 24
graceful_timeout = 20
loglevel = "warning"
control_socket_disable = True


def post_worker_init(worker: object) -> None:
    from django.urls import reverse

    # Loads every view now, and spares the garbage collector from walking through them ever again.
    reverse("home")
    gc.freeze()
    gc.set_threshold(20_000)
    # A filing gives up the interpreter at each query while it holds a lock, and must get it back soon.
    sys.setswitchinterval(0.002)

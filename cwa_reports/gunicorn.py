"""Gunicorn's settings."""

import os

wsgi_app = "cwa_reports.wsgi:application"
# Threads, because one slow line must not hold a whole process.
worker_class = "gthread"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 1, 2), 4))
threads = 8
graceful_timeout = 20
loglevel = "warning"
control_socket_disable = True

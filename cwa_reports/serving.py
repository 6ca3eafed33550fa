"""The second half of `serve`. It loads the application once, so that the web server and the worker share its memory.

Its arguments are the number of the listening socket, and then `--no-worker` if there is to be none.
It must not use the database, because a connection cannot be shared between processes.
"""

import socket
import sys
from functools import partial

from django.core.management import call_command

from cwa_reports.preloading import load_application
from cwa_reports.stack import with_room
from cwa_reports.supervisor import Program, supervise
from cwa_reports.web_server import Application


def _run_web_server(listener: socket.socket) -> None:
    sys.argv[1:] = ["--config", "python:cwa_reports.gunicorn", "--bind", f"fd://{listener.fileno()}"]
    Application(prog="gunicorn").run()


def _run_worker(listener: socket.socket) -> None:
    listener.close()
    with_room(call_command, "worker", "--verbosity=0")


def _worker_program(listener: socket.socket) -> Program | None:
    if "--no-worker" in sys.argv:
        return None
    if sys.platform == "darwin":
        # On macOS, a forked process can crash when it reads the system's proxy settings.
        return [sys.executable, "-P", "-m", "cwa_reports", "worker", "--verbosity=0"]
    return partial(_run_worker, listener)


def _main() -> int:
    load_application()
    listener = socket.socket(fileno=int(sys.argv[1]))
    return supervise(
        web=partial(_run_web_server, listener),
        worker=_worker_program(listener),
        printer=[sys.executable, "-P", "-m", "cwa_reports.printer_process"],
        listener=listener,
    )


if __name__ == "__main__":
    sys.exit(_main())

import os
import socket
import struct
import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from django.db import connection, connections

import cwa_reports
from accounts.management.everyday_command import EverydayCommand
from accounts.models import Person
from administration.first_run import first_run_path
from cwa_reports.demo import load_demo
from cwa_reports.last_address import remember_address

SILENT_SECONDS = 30
# These hosts mean "listen everywhere", and a browser cannot open them.
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # noqa: S104


class Command(EverydayCommand):
    help = "Sets up the database, then runs the web server and a worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False
        parser.add_argument(
            "--demo", action="store_true", help="serve invented data, kept apart from real data"
        )
        parser.add_argument("--no-worker", action="store_true", help="where the worker runs by itself")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")

    def handle(self, *args: Any, demo: bool, host: str, port: int, no_worker: bool, **options: Any) -> None:
        if demo and not settings.CWA_DEMO:
            raise CommandError("Start the demo with: cwa-reports serve --demo")
        listener = listen(host, port)
        port = listener.getsockname()[1]
        address = _address(host, port)
        address_to_open = settings.CWA_BASE_URL or _address(_LOOPBACK_OF.get(host, host), port)
        call_command("setup", verbosity=0)
        remember_address(settings.CWA_DATA_DIR, address_to_open)
        self.stdout.write(f"The data folder is {settings.CWA_DATA_DIR}")
        if settings.CWA_DEMO:
            self.stdout.write("Demo sign-ins (role, email, password):")
            for role, email, password in load_demo():
                self.stdout.write(f"  {role:<14}{email:<28}{password}")
        elif not Person.objects.exists():
            self.stdout.write("There are no accounts yet. This link creates the administrator, once:")
            self.stdout.write(f"  {address_to_open}{first_run_path()}")
        # Closing SQLite's would delete its helper files, which a full disk has no room to make again.
        if connection.vendor != "sqlite":
            connections.close_all()
        self.stdout.write(f"Serving at {settings.CWA_BASE_URL or address}/ (Ctrl+C stops)")
        self.stdout.flush()

        os.environ["CWA_SERVED_AT"] = address
        # Otherwise the C library keeps a separate store of freed memory for each thread.
        os.environ.setdefault("MALLOC_ARENA_MAX", "2")
        listener.set_inheritable(True)
        command = [*_python_command(), "-m", "cwa_reports.serving", str(listener.fileno())]
        if no_worker:
            command.append("--no-worker")
        # A fresh Python takes this process's place. It reads the settings again, now that the address is known.
        os.execv(command[0], command)  # noqa: S606


def _address(host: str, port: int) -> str:
    if ":" in host:
        return f"http://[{host}]:{port}"
    return f"http://{host}:{port}"


def _python_command() -> list[str]:
    """The option -P keeps the current folder off the import path."""
    project = Path(cwa_reports.__file__).resolve().parent.parent
    if Path(sys.path[0]).resolve() == project:
        # Started from a checkout, which need not be installed.
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(project), os.environ.get("PYTHONPATH")]))
    return [sys.executable, "-P"]


def listen(host: str, port: int) -> socket.socket:
    """This is done first, so that a taken port fails at once and early visitors wait instead of being refused."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
    # Connections inherit these. Without them, a connection that fails in mid-request would block its thread for ever.
    for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", SILENT_SECONDS, 0))
    return listener

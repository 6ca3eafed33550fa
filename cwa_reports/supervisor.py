"""Keeps the processes of `serve` running. It loads no Django, so that it needs little memory."""

import json
import logging
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass

from incidents.sheet.printer import ADDRESS_VARIABLE

logger = logging.getLogger(__name__)

RESTART_PAUSE = 2
STOP_TIMEOUT = 30


@dataclass
class _Child:
    name: str
    command: list[str]
    sockets: list[socket.socket]

    def start(self) -> None:
        numbers = [each.fileno() for each in self.sockets]
        self.process = subprocess.Popen(self.command, pass_fds=numbers)  # noqa: S603

    def restart_if_ended(self) -> None:
        if self.process.poll() is None:
            return
        if self.process.returncode:
            logger.warning(
                "The %s ended with code %s. Starting it again.", self.name, self.process.returncode
            )
        self.start()


def supervise(
    *, web: list[str], worker: list[str] | None, listener: socket.socket, printer: list[str] | None = None
) -> int:
    """Runs the commands until a signal comes or the web server ends, restarting the others. Returns the exit code."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    with _printer_process(printer) as printers:
        server = _Child("web server", web, [listener])
        workers = [_Child("worker", worker, [])] if worker else []
        for child in (server, *workers, *printers):
            child.start()
        while not stopping.wait(RESTART_PAUSE) and server.process.poll() is None:
            for child in (*workers, *printers):
                child.restart_if_ended()
        _stop([server, *workers])
        # Last, because the others may need a PDF to finish their work.
        _stop(printers)
    return 0 if stopping.is_set() else 1


@contextmanager
def _printer_process(command: list[str] | None) -> Iterator[list[_Child]]:
    """Yields a list with the printer, or an empty list if its socket cannot be made, as on a full disk.

    The socket stays open while the printer restarts.
    """
    os.environ.pop(ADDRESS_VARIABLE, None)
    with ExitStack() as cleanup:
        printers = []
        if command:
            with suppress(OSError):
                folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="cwa-reports-"))
                address = f"{folder}/printer"
                listener = cleanup.enter_context(socket.socket(socket.AF_UNIX))
                listener.bind(address)
                listener.listen(128)
                os.environ[ADDRESS_VARIABLE] = address
                printers.append(_Child("PDF printer", [*command, str(listener.fileno())], [listener]))
        yield printers


def _stop(children: list[_Child]) -> None:
    for child in children:
        child.process.terminate()
    for child in children:
        try:
            child.process.wait(STOP_TIMEOUT)
        except subprocess.TimeoutExpired:
            child.process.kill()


def _main(*, listener_number: int, sqlite_file: str, **commands: list[str]) -> int:
    with ExitStack() as cleanup:
        if sqlite_file:
            # An open connection keeps SQLite's helper files, without which nothing can be read on a full disk.
            with suppress(sqlite3.Error):
                database = cleanup.enter_context(closing(sqlite3.connect(sqlite_file)))
                database.execute("SELECT COUNT(*) FROM sqlite_master").fetchall()
        return supervise(listener=socket.socket(fileno=listener_number), **commands)


if __name__ == "__main__":
    sys.exit(_main(**json.loads(sys.argv[1])))

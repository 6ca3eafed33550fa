"""Starts the processes of `serve`, and keeps them running."""

import logging
import multiprocessing
import os
import signal
import socket
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from incidents.sheet.printer import ADDRESS_VARIABLE

logger = logging.getLogger(__name__)

RESTART_PAUSE = 2
STOP_TIMEOUT = 30
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

# A command line, or a function. A function runs in a copy of this process, which shares the code that is loaded.
Program = list[str] | Callable[[], None]


class _Child:
    def __init__(self, name: str, program: Program, sockets: list[socket.socket]) -> None:
        self._name, self._program, self._sockets = name, program, sockets

    def start(self) -> None:
        if isinstance(self._program, list):
            numbers = [each.fileno() for each in self._sockets]
            self.process: subprocess.Popen[bytes] | _Fork = subprocess.Popen(self._program, pass_fds=numbers)  # noqa: S603
        else:
            self.process = _Fork(self._program)

    def restart_if_ended(self) -> None:
        code = self.process.poll()
        if code:
            logger.warning("The %s ended with code %s. Starting it again.", self._name, code)
        if code is not None:
            self.start()


class _Fork:
    """Runs a function in a copy of this process. Its methods are those of `subprocess.Popen`."""

    def __init__(self, function: Callable[[], None]) -> None:
        def run() -> None:
            for number in _STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            function()

        self._process = multiprocessing.get_context("fork").Process(target=run)
        self._process.start()
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self, timeout: float) -> None:
        self._process.join(timeout)
        if self._process.is_alive():
            raise subprocess.TimeoutExpired(self._process.name, timeout)


def supervise(
    *, web: Program, worker: Program | None, listener: socket.socket, printer: list[str] | None = None
) -> int:
    """Runs until a signal comes or the web server ends, and restarts the others. Returns the exit code."""
    stopping = threading.Event()
    for number in _STOP_SIGNALS:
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
        # The printer stops last, because the others may need a PDF to finish their work.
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

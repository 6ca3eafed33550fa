import logging
import signal
import socket
import subprocess
import threading

logger = logging.getLogger(__name__)

RESTART_PAUSE = 2
STOP_TIMEOUT = 30


def supervise(*, web: list[str], worker: list[str] | None, listener: socket.socket) -> int:
    """Runs both until a signal comes or the web server ends, restarting the worker. Returns the exit code."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    server = subprocess.Popen(web, pass_fds=[listener.fileno()])  # noqa: S603
    background = subprocess.Popen(worker) if worker else None  # noqa: S603
    while not stopping.wait(RESTART_PAUSE) and server.poll() is None:
        if worker and background and background.poll() is not None:
            logger.warning("The worker ended with code %s. Starting it again.", background.returncode)
            background = subprocess.Popen(worker)  # noqa: S603
    running = [server, background] if background else [server]
    for process in running:
        process.terminate()
    for process in running:
        try:
            process.wait(STOP_TIMEOUT)
        except subprocess.TimeoutExpired:
            process.kill()
    return 0 if stopping.is_set() else 1

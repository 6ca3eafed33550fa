"""The production server, and a client that times it."""

import http.client
import json
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.test import Client

from accounts.models import Person, Token


class Failed(Exception):
    pass


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    def peak_megabytes(self) -> int | None:
        """The most that any of its processes has ever held. Only Linux says."""
        peaks, waiting = [], [self.pid]
        while waiting and (folder := Path(f"/proc/{waiting[-1]}")).exists():
            peaks += re.findall(r"VmHWM:\s+(\d+)", (folder / "status").read_text())
            waiting[-1:] = [
                int(pid) for each in folder.glob("task/*/children") for pid in each.read_text().split()
            ]
        return max(map(int, peaks)) // 1024 if peaks else None


@contextmanager
def serving() -> Iterator[Server]:
    command = [sys.executable, "-m", "cwa_reports", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:  # noqa: S603
        try:
            line = next(line for line in process.stdout or [] if line.startswith("Serving at"))
            yield Server(process.pid, int(re.findall(r":(\d+)/", line)[0]))
        finally:
            process.terminate()


def headers_of(person: Person) -> dict[str, str]:
    """Opens both the pages and the API."""
    client = Client()
    client.force_login(person)
    name = settings.SESSION_COOKIE_NAME
    return {
        "Cookie": f"{name}={client.cookies[name].value}",
        "Authorization": f"Bearer {Token.issue(person)}",
        "Accept-Encoding": "gzip",
        "Content-Type": "application/json",
    }


def timed(server: Server, headers: dict[str, str], path: str, body: object = None) -> float:
    """Milliseconds from connecting to the answer's last byte."""
    started = time.perf_counter()
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)
    try:
        connection.request("POST" if body else "GET", path, json.dumps(body) if body else None, headers)
        response = connection.getresponse()
        while response.read(65536):
            pass
    finally:
        connection.close()
    if response.status != (201 if body else 200):
        raise Failed(f"{path} answered {response.status}")
    return (time.perf_counter() - started) * 1000

"""A running `serve`, and a client that times it."""

import gzip
import http.client
import json
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.gateways import Gateways

Headers = dict[str, str]


class Failed(Exception):
    pass


FAILURES = (Failed, OSError, http.client.HTTPException)


class Answer(NamedTuple):
    # From connecting to the last byte.
    milliseconds: float
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def content(self) -> bytes:
        if self.headers.get("Content-Encoding") == "gzip":
            return gzip.decompress(self.body)
        return self.body

    @property
    def json(self) -> Any:
        return json.loads(self.content)


@dataclass(frozen=True)
class Server:
    name: str
    pid: int
    port: int
    facts: dict[str, Any]
    gateways: Gateways

    def get(self, path: str, **headers: str) -> Answer:
        """As the centre's first reviewer."""
        return self.ask(self.facts["reviewers"][0] | headers, path)

    def post(self, path: str, body: object) -> Answer:
        return self.ask(self.facts["reviewers"][0], path, body)

    def file(self, officer: int, **changes: object) -> Answer:
        """Files an initial report."""
        return self.ask(self.facts["officers"][officer], "/api/v1/incidents/", self.facts["report"] | changes)

    def ask(self, headers: Headers, path: str, body: object = None) -> Answer:
        started = time.perf_counter()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=900)
        try:
            if body is None:
                connection.request("GET", path, headers=headers)
            else:
                connection.request("POST", path, json.dumps(body), headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        if response.status not in (200, 201, 204):
            raise Failed(f"{path} answered {response.status}")
        return Answer((time.perf_counter() - started) * 1000, response.headers, content)

    def megabytes(self) -> float:
        """The proportional set size of all its processes: memory that they share counts once. Linux only."""
        kilobytes, waiting = 0, [self.pid]
        while waiting:
            folder = Path(f"/proc/{waiting.pop()}")
            kilobytes += int(re.findall(r"Pss:\s+(\d+)", (folder / "smaps_rollup").read_text())[0])
            for children in folder.glob("task/*/children"):
                try:
                    waiting += map(int, children.read_text().split())
                except (FileNotFoundError, ProcessLookupError):
                    continue  # That thread has just ended.
        return kilobytes / 1024

"""An SMS gateway on loopback, and the time from filing a report until it has the first message."""

import itertools
import os
import queue
import string
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple
from urllib.parse import unquote

from accounts.models import Organisation
from benchmark.server import Server, timed
from coordination.models import Ladder

_arrivals: dict[str, queue.Queue[float]] = defaultdict(queue.Queue)


class Centre(NamedTuple):
    code: str
    number: str


class _Gateway(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        _arrivals[unquote(self.path).removeprefix("/")].put(time.perf_counter())
        self.send_response(200)
        self.end_headers()

    def log_message(self, *args: Any) -> None:
        pass


@contextmanager
def gateway() -> Iterator[None]:
    """For the servers that are started meanwhile."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Gateway) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        os.environ["CWA_SMS_URL"] = f"json://127.0.0.1:{server.server_port}/{{to}}"
        try:
            yield
        finally:
            server.shutdown()


def text_at_once(centre: Centre) -> None:
    Ladder.objects.create(organisation_id=centre.code, steps=[{"after_seconds": 0, "to": [centre.number]}])
    _arrivals[centre.number] = queue.Queue()


def new_centres(count: int) -> list[Centre]:
    """Each sample needs its own, because a number's later messages are merged and held back."""
    endings = itertools.islice(itertools.product(string.ascii_uppercase, repeat=3), count)
    centres = [Centre("S" + "".join(ending), f"+306900000{n:03}") for n, ending in enumerate(endings)]
    for centre in centres:
        Organisation.objects.create(
            code=centre.code, name=f"Centre {centre.code}", kind="authority", category="civil_protection"
        )
        text_at_once(centre)
    return centres


def time_to_sms(server: Server, officer: dict[str, str], body: dict[str, Any], centre: Centre) -> float:
    """Milliseconds from connecting to file the report."""
    started = time.perf_counter()
    timed(server, officer, "/api/v1/incidents/", body | {"recipients": [centre.code]})
    return (_arrivals[centre.number].get(timeout=300) - started) * 1000


def texts_to(centre: Centre) -> int:
    return _arrivals[centre.number].qsize()

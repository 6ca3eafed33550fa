"""A mail server and an SMS gateway on loopback, which note when each message arrives."""

import re
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import unquote

from aiosmtpd.controller import Controller

CENTRE = "CIVP"
PATIENCE_SECONDS = 300


class Gateways:
    def __init__(self) -> None:
        # For the server's environment.
        self.settings: dict[str, str] = {}
        # When the centre's email of each incident's initial report arrived.
        self.mails: dict[str, float] = {}
        self.texts: dict[str, list[float]] = defaultdict(list)

    def wait_for_mail(self, incident_id: str) -> float:
        give_up_at = time.perf_counter() + PATIENCE_SECONDS
        while incident_id not in self.mails:
            if time.perf_counter() > give_up_at:
                raise TimeoutError(f"No email came for {incident_id}.")
            time.sleep(0.05)
        return self.mails[incident_id]

    def wait_for_text(self, number: str) -> float:
        give_up_at = time.perf_counter() + PATIENCE_SECONDS
        while not self.texts[number]:
            if time.perf_counter() > give_up_at:
                raise TimeoutError(f"No SMS came for {number}.")
            time.sleep(0.05)
        return self.texts[number].pop()

    async def handle_DATA(self, server: object, session: object, envelope: Any) -> str:  # noqa: N802
        """aiosmtpd calls this for each email."""
        found = re.search(rf"Message-ID: <([A-Z0-9-]+)\.1\.{CENTRE}@".encode(), envelope.content)
        if found:
            self.mails[found[1].decode()] = time.perf_counter()
        return "250 OK"


@contextmanager
def open_gateways() -> Iterator[Gateways]:
    gateways = Gateways()

    class SmsHandler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"]))
            gateways.texts[unquote(self.path).removeprefix("/")].append(time.perf_counter())
            self.send_response(200)
            self.end_headers()

        def log_message(self, *args: Any) -> None:
            pass

    with socket.create_server(("127.0.0.1", 0)) as free:
        mail_port = free.getsockname()[1]
    mail_server = Controller(gateways, hostname="127.0.0.1", port=mail_port)
    mail_server.start()
    with ThreadingHTTPServer(("127.0.0.1", 0), SmsHandler) as sms_server:
        threading.Thread(target=sms_server.serve_forever, daemon=True).start()
        gateways.settings["CWA_SMS_URL"] = f"json://127.0.0.1:{sms_server.server_port}/{{to}}"
        gateways.settings["EMAIL_URL"] = f"smtp://127.0.0.1:{mail_port}"
        try:
            yield gateways
        finally:
            sms_server.shutdown()
            mail_server.stop()

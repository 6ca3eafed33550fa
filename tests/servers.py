"""Real servers on loopback. Each can be down, and come back on the same port."""

import asyncio
import email
import email.policy
import socket
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import trustme
from aiosmtpd.controller import Controller


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Restartable:
    server = None

    def __enter__(self):
        self.port = free_port()
        self.start()
        return self

    def __exit__(self, *error):
        if self.server:
            self.stop()


class Receiver(Restartable):
    """Notes each HTTP request. `answer` may be replaced to hang, fail or redirect."""

    def __init__(self, tls=None):
        self.requests, self.tls = [], tls
        self.release = threading.Event()

    @property
    def address(self):
        return f"{'https://localhost' if self.tls else 'http://127.0.0.1'}:{self.port}"

    def answer(self, handler):
        handler.send_response(204)
        handler.end_headers()

    def hang(self, handler):
        self.release.wait(60)

    def start(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                answer = receiver.answer
                receiver.requests.append(
                    SimpleNamespace(path=self.path, headers=dict(self.headers), body=body)
                )
                answer(self)

            do_GET = do_CONNECT = do_POST  # noqa: N815

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        if self.tls:
            self.server.socket = self.tls.wrap_socket(self.server.socket, server_side=True)
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        self.release.set()
        self.server.shutdown()
        self.server.server_close()
        self.server = None


class MailServer(Restartable):
    def __init__(self, tls=None):
        self.messages, self.refused, self.tls = [], set(), tls
        self.answer_to_data, self.seconds_to_answer = "250 OK", 0

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refused:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        message.delivered_to = envelope.rcpt_tos
        self.messages.append(message)
        await asyncio.sleep(self.seconds_to_answer)
        return self.answer_to_data

    def to(self, code):
        return [message for message in self.messages if f"@{code.lower()}." in message.delivered_to[0]]

    def start(self):
        self.server = Controller(self, hostname="127.0.0.1", port=self.port, ssl_context=self.tls)
        self.server.start()

    def stop(self):
        self.server.stop()
        self.server = None


def body_of(message):
    return message.get_body().get_content()


def tls_for_localhost(authority_file):
    """A server's context. The in-house authority that signed its certificate is written to the file."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("localhost").configure_cert(context)
    authority.cert_pem.write_to_path(authority_file)
    return context

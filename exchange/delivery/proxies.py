"""The proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY name for a webhook."""

import base64
import http.client
import socket
import urllib.request
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from django.utils.translation import gettext as _

from typed_values import Refused


class Proxy(NamedTuple):
    host: str
    port: int
    headers: dict[str, str]


def proxy_for(url: str) -> Proxy | None:
    target = urlsplit(url)
    address = urllib.request.getproxies().get(target.scheme)
    if not address or urllib.request.proxy_bypass(target.netloc):
        return None
    # The address may hold a password, so no message quotes it.
    unusable = Refused(_("The server's proxy setting must look like http://proxy.example:3128."))
    try:
        parts = urlsplit(address if "://" in address else f"http://{address}")
        port = parts.port or 80
    except ValueError:
        raise unusable from None
    if parts.scheme != "http" or not parts.hostname:
        raise unusable
    headers = {}
    if parts.username:
        credentials = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        headers["Proxy-Authorization"] = "Basic " + base64.b64encode(credentials.encode()).decode()
    return Proxy(parts.hostname, port, headers)


def open_tunnel(line: socket.socket, proxy: Proxy, host: str, port: int) -> None:
    """Connects the socket to the host through the proxy, which then sees only encrypted bytes."""
    target = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    client = http.client.HTTPConnection(proxy.host, proxy.port)
    # The client gets a copy, because it closes its socket.
    client.sock = line.dup()
    try:
        client.request("CONNECT", target, headers={"Host": target, **proxy.headers})
        with client.getresponse() as answer:
            if not 200 <= answer.status < 300:
                raise Refused(_("The proxy answered %(status)s.") % {"status": answer.status})
    finally:
        client.close()

"""Keeps webhooks from reaching into the server's own network."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.translation import gettext as _

from exchange.delivery.proxies import proxy_for
from typed_values import Refused
from typed_values.text import parse_line

_TRANSLATED = [ipaddress.ip_network("64:ff9b::/96"), ipaddress.ip_network("::/96")]
# Special ranges that older releases of Python count as global.
_NOT_PUBLIC = [ipaddress.ip_network(each) for each in ("64:ff9b:1::/48", "fec0::/10", "192.0.0.0/24")]


def parse_webhook_url(raw: object) -> str:
    url = parse_line(raw)
    invalid = Refused(
        _("Type an address such as https://example.org/hook, in plain letters and without a password.")
    )
    try:
        parts = urlsplit(url)
        if (
            parts.scheme not in ("http", "https")
            or not parts.hostname
            or parts.port == 0
            or "@" in parts.netloc
        ):
            raise invalid
    except ValueError:
        raise invalid from None
    if not re.fullmatch("[!-~]+", url):
        raise invalid
    return url


def permitted_addresses(url: str) -> list[str]:
    """Returns the host's IP addresses, after checking each of them.

    Connect to these addresses and not to the name, which could resolve to another address a moment later.
    """
    parts = urlsplit(url)
    try:
        found = socket.getaddrinfo(parts.hostname, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        # Behind a proxy, often only the proxy can look up outside names.
        if parts.scheme == "https" and proxy_for(url):
            return []
        raise Refused(_("The name %(host)s cannot be found.") % {"host": parts.hostname}) from None
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    for address in addresses:
        check_address(address, is_encrypted=parts.scheme == "https")
    return addresses


def check_address(text: str, *, is_encrypted: bool) -> None:
    address = _unwrapped(ipaddress.ip_address(text))
    if any(address in network for network in settings.CWA_WEBHOOK_NETWORKS):
        return
    if not address.is_global or address.is_multicast or any(address in network for network in _NOT_PUBLIC):
        raise Refused(
            _(
                "This leads to a private, loopback or link-local address, which this installation does not allow."
            )
        )
    if not is_encrypted:
        raise Refused(_("Use https: reports do not cross the internet unencrypted."))


def _unwrapped(
    address: ipaddress.IPv4Address | ipaddress.IPv6Address,
) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    """Returns the IPv4 address that an IPv6 address embeds, or else the address itself."""
    if isinstance(address, ipaddress.IPv4Address) or address.is_loopback:
        return address
    if any(address in network for network in _TRANSLATED):
        return ipaddress.IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address

"""Reads DATABASE_URL and EMAIL_URL. They hold passwords, so no message quotes any part of them."""

import re
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

# With these, a connection ends within half a minute of a network failure. The URL may give other values.
_POSTGRESQL_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}


def postgresql_settings(url: str) -> dict[str, Any]:
    # Imported here, so that an installation on SQLite does not load the driver.
    from cwa_reports.postgresql import WatchedConnection

    url = _with_password_encoded(url, has_path=True)
    try:
        settings: dict[str, Any] = environ.Env.db_url_config(url)
    except ValueError:
        raise _unreadable("DATABASE_URL", "postgres://user:password@host:5432/name") from None
    # libpq takes the folder of a socket as a percent-encoded host.
    host = urlsplit(url).netloc.rpartition("@")[2]
    if host.lower().startswith("%2f") and "," not in host:
        settings["HOST"] = unquote(re.sub(r":[0-9]*$", "", host))
    # The pool waits longer after each failed retry. A short reconnect_timeout lets the next request try at once.
    pool = {"min_size": 1, "max_size": 10, "timeout": 10, "reconnect_timeout": 5}
    options = _POSTGRESQL_TIMEOUTS | settings.get("OPTIONS", {})
    options["pool"] = pool | {"connection_class": WatchedConnection}
    return settings | {"CONN_HEALTH_CHECKS": True, "OPTIONS": options}


def smtp_settings(url: str) -> dict[str, Any]:
    # django-environ takes smtps for STARTTLS. Everywhere else it means TLS from the first byte.
    url = re.sub("^smtps://", "smtp+ssl://", _with_password_encoded(url, has_path=False))
    try:
        settings = environ.Env.email_url_config(url)
    except ValueError:
        raise _unreadable("EMAIL_URL", "smtp+tls://user:password@host:587") from None
    if url.startswith("smtp+ssl://") and not settings["EMAIL_PORT"]:
        settings["EMAIL_PORT"] = 465
    return {name: value for name, value in settings.items() if value is not None}


def _with_password_encoded(url: str, *, has_path: bool) -> str:
    """Percent-encodes the password, which may contain a plain #, / or ?. It ends at the last @ before the host."""
    if has_path:
        # An @ may also be in the database's name or in an option, as in postgres://host:5432/name?user=me@site.
        if re.match(r"[a-z]+://(?:[^][/?#]*@)?[^@/?#]*:[0-9]+/[^@?#]*\?\w+=", url):
            return url
        # Matches the password and the rest, as in "pa#ss@host:5432/name?sslmode=require".
        after_user = r"(.*?)@([^@/?#]*/[^@?#]*(?:\?(?:[^@=&#]+=[^&#]*&?)*)?)"
    else:
        after_user = r"(.*)@([^@]+)"
    found = re.fullmatch(r"([a-z+]+://[^:/?#]*:)" + after_user, url, re.DOTALL)
    if found is None:
        return url
    start, password, end = found.groups()
    return f"{start}{quote(password, safe='%')}@{end}"


def _unreadable(name: str, example: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{name} cannot be read. It must look like {example}, with special characters percent-encoded."
    )

"""Turns the environment into the values that the settings need."""

import hashlib
import importlib.util
import ipaddress
import os
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

from cwa_reports import service_urls

_FOLDER_ADVICE = "Let this user write to the data folder, or set CWA_DATA_DIR to another."


def variable(name: str) -> str:
    return os.environ.get(name, "").strip()


def flag(name: str, *, default: bool) -> bool:
    text = variable(name).lower()
    if text not in ("", "true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ImproperlyConfigured(f"{name} must be true or false, not {text!r}.")
    return text in ("true", "yes", "on", "1") if text else default


def one_of(name: str, default: str, *others: str) -> str:
    value = variable(name).lower() or default
    if value not in (default, *others):
        raise ImproperlyConfigured(f"{name} must be one of: {', '.join([default, *others])}.")
    return value


def number(name: str, *, default: int) -> int:
    text = variable(name)
    if text and not (text.isdecimal() and len(text) < 9):
        raise ImproperlyConfigured(f"{name} must be a whole number, not {text!r}.")
    return int(text) if text else default


def retention_days() -> int | None:
    if not variable("CWA_RETENTION_DAYS"):
        return None
    days = number("CWA_RETENTION_DAYS", default=0)
    # Someone who writes 0 may mean "never" or "at once". Deleting cannot be undone, so it is refused.
    if not 1 <= days <= 36_500:
        raise ImproperlyConfigured(
            "CWA_RETENTION_DAYS must be from 1 to 36500. Leave it unset to keep everything."
        )
    return days


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(each, strict=False) for each in variable(name).replace(",", " ").split()]
    except ValueError:
        raise ImproperlyConfigured(f"{name} must list networks, such as 10.1.0.0/16, 127.0.0.1.") from None


def email(url: str) -> dict[str, Any]:
    """Accepts only SMTP. With a back end that prints or drops mail, pages would wrongly say that it was sent."""
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://", "smtps://")):
        raise ImproperlyConfigured("EMAIL_URL must start with smtp://, smtp+tls://, smtps:// or smtp+ssl://.")
    return service_urls.smtp_settings(url)


def sms_url() -> str:
    """The error message never quotes the URL, because the URL holds the gateway's credentials."""
    url = variable("CWA_SMS_URL")
    if url and not ("://" in url and "{to}" in url):
        raise ImproperlyConfigured(
            "CWA_SMS_URL must be an Apprise URL with {to} in place of the telephone number."
        )
    return url


def web_address(name: str) -> str:
    address = variable(name)
    try:
        has_host = bool(urlsplit(address).hostname)
    except ValueError:
        has_host = False
    if address and not (address.startswith(("http://", "https://")) and has_host):
        raise ImproperlyConfigured(f"{name} must start with https:// or http:// and name a host.")
    return address


def readable_file(name: str) -> str:
    path = variable(name)
    if path and not (Path(path).is_file() and os.access(path, os.R_OK)):
        raise ImproperlyConfigured(f"{name} names {path}, which is not a file that can be read.")
    return path


def is_loopback(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def identity_provider() -> list[dict[str, Any]]:
    """Returns the OpenID Connect provider in allauth's format, or an empty list if there is none."""
    issuer = web_address("CWA_OIDC_ISSUER").rstrip("/")
    if not issuer:
        return []
    if not variable("CWA_OIDC_CLIENT_ID") or not (issuer.startswith("https://") or is_loopback(issuer)):
        raise ImproperlyConfigured("CWA_OIDC_ISSUER must be an https address, and needs CWA_OIDC_CLIENT_ID.")
    client = {"client_id": variable("CWA_OIDC_CLIENT_ID"), "secret": variable("CWA_OIDC_CLIENT_SECRET")}
    name = variable("CWA_OIDC_NAME") or urlsplit(issuer).hostname
    return [{"provider_id": "sso", "name": name, "settings": {"server_url": issuer}, **client}]


def origin(address: str) -> str:
    parts = urlsplit(address)
    return f"{parts.scheme}://{parts.netloc}"


def data_folder(*, demo: bool) -> Path:
    folder = Path(variable("CWA_DATA_DIR") or platformdirs.user_data_path("cwa-reports")).expanduser()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if demo:
            folder /= "demo"
            folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be made ({error.strerror}). Set CWA_DATA_DIR to another."
        ) from None
    return folder.resolve()


def stored_secret(path: Path, length: int = 50) -> str:
    """Reads a random secret from a file, which is created if needed. Processes that start together share it."""
    if not path.exists():
        try:
            with tempfile.NamedTemporaryFile("w", dir=path.parent) as fresh:
                fresh.write(secrets.token_urlsafe(length))
                fresh.flush()
                os.fsync(fresh.fileno())
                os.link(fresh.name, path)
        except FileExistsError:
            pass
        except OSError as error:
            raise ImproperlyConfigured(
                f"{path} cannot be written ({error.strerror}). {_FOLDER_ADVICE}"
            ) from None
    try:
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"{path} cannot be read ({error.strerror}). {_FOLDER_ADVICE}") from None


def database(url: str, folder: Path) -> dict[str, Any]:
    if url.startswith(("postgres://", "postgresql://")):
        return service_urls.postgresql_settings(url)
    if url and not url.startswith("sqlite://"):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    if url:
        name = environ.Env.db_url_config(url)["NAME"]
    else:
        name = folder / "reports.sqlite3"
        if not name.exists():
            # The file is created here so that only this user can read it, even in a folder that others can read.
            try:
                name.touch(mode=0o600)
            except OSError as error:
                raise ImproperlyConfigured(
                    f"{name} cannot be written ({error.strerror}). {_FOLDER_ADVICE}"
                ) from None
    return {
        "ENGINE": "cwa_reports.sqlite",
        "NAME": name,
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # Writers queue for the lock at BEGIN instead of failing half-way.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            # Each thread's connection has its own cache, so it is kept to 1 MB. The system's file cache is shared.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-1000",
        },
    }


def resource_folder() -> Path:
    """Templates, static files and fixtures are inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package if (package / "templates").is_dir() else package.parent


def package_folder(name: str) -> Path:
    """Finds a package's files without importing it."""
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        raise ImproperlyConfigured(f"The package {name} is not installed.")
    return Path(spec.origin).parent


def fingerprint(folders: list[Path]) -> str:
    """Returns a hash that changes whenever a static file in the folders does, and is the same on every machine."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".css", ".js", ".json", ".svg"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:10]

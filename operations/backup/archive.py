"""A backup is gzipped JSON Lines: a header, then for each table an object that names it and an array for each row."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import IO, Any
from uuid import UUID

from django.core.management import CommandError

FORMAT = "cwa-reports backup"
VERSION = 1


class BackupError(CommandError):
    pass


def line_for(item: object) -> bytes:
    return json.dumps(item, default=_as_text, separators=(",", ":")).encode() + b"\n"


def read(path: Path, decrypted: IO[bytes] | None = None) -> Iterator[Any]:
    """Yields the header, then the other lines. A cut or altered file fails at the latest on the final checksum."""
    if decrypted:
        decrypted.seek(0)
    try:
        with gzip.GzipFile(path, "rb", fileobj=decrypted) as file:
            header = json.loads(file.readline(1_000_000))
            if not isinstance(header, dict) or header.get("format") != FORMAT:
                raise ValueError
            if header.get("version") != VERSION:
                raise BackupError(f"{path} was made by a newer release. Upgrade first.")
            yield header
            yield from map(json.loads, file)
    except (gzip.BadGzipFile, EOFError, ValueError, zlib.error):
        raise BackupError(f"{path} is not a backup, or is damaged or incomplete.") from None
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror}.") from None


def _as_text(value: object) -> str:
    """Writes a value so that its field's `to_python` can read it. Django's own encoder would drop microseconds."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, UUID):
        return str(value)
    raise TypeError(type(value).__name__)

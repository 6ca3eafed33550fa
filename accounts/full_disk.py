"""Recognises a full disk. People can then still read, but nothing can be stored."""

import errno
import tempfile
from pathlib import Path

from django.db import connection

ROOM_NEEDED = 1024 * 1024
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_POSTGRESQL_DISK_FULL = "53100"


def is_disk_full(error: BaseException | None) -> bool:
    """Whether the operating system, SQLite or PostgreSQL reported a full disk.

    Earlier errors in the chain count too, because a failed rollback may have followed the first one.
    """
    while error is not None:
        sqlite_name = getattr(error, "sqlite_errorname", "")
        if getattr(error, "errno", None) in _NO_ROOM or sqlite_name == "SQLITE_FULL":
            return True
        if getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL:
            return True
        # SQLite gives these errors when it cannot create or enlarge one of its helper files.
        if sqlite_name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")):
            try:
                check_room_beside_sqlite()
            except OSError as failure:
                return failure.errno in _NO_ROOM
        error = error.__context__
    return False


def check_room_beside_sqlite() -> None:
    """Raises OSError if a test file cannot be written beside the database.

    Asking the system for the free space is not enough, because its answer ignores quotas.
    """
    with tempfile.TemporaryFile(dir=Path(connection.settings_dict["NAME"]).parent) as probe:
        probe.write(bytes(ROOM_NEEDED))

"""Django's SQLite back end, with a queue for writers.

SQLite waits for its lock by sleeping and retrying. Under load the lock is then often unused, and some writers
never get it.
"""

import fcntl
import os
import threading

from django.db import OperationalError
from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    _turn: int | None = None

    def _start_transaction_under_autocommit(self) -> None:
        self._turn = os.open(f"{self.settings_dict['NAME']}-queue", os.O_RDONLY | os.O_CREAT, 0o644)
        try:
            _wait_for_lock(self._turn, self.settings_dict["OPTIONS"]["timeout"])
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._end_turn()
            raise

    def _set_autocommit(self, autocommit: bool) -> None:
        """Django calls this after every commit and rollback."""
        self._end_turn()
        super()._set_autocommit(autocommit)  # type: ignore[misc]

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._end_turn()

    def _end_turn(self) -> None:
        if self._turn is not None:
            os.close(self._turn)
            self._turn = None


def _wait_for_lock(file: int, seconds: float) -> None:
    """Waits in a thread, because flock has no time limit. After a time-out, the lock is released once it arrives."""

    def wait(duplicate: int) -> None:
        fcntl.flock(duplicate, fcntl.LOCK_EX)
        os.close(duplicate)

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        waiter = threading.Thread(target=wait, args=[os.dup(file)], daemon=True)
        waiter.start()
        waiter.join(seconds)
        if waiter.is_alive():
            raise OperationalError("database is locked") from None

"""Django's SQLite back end, with a queue for writers.

SQLite waits for its lock by sleeping and retrying. Under load the lock is then often unused, and some writers
never get it.
"""

import fcntl
import os
import threading
import time

from django.db import OperationalError
from django.db.backends.sqlite3 import base

# A process's threads queue here first. The processes then take turns, so the worker never waits behind many filers.
_thread_queues: dict[str, threading.Lock] = {}


class DatabaseWrapper(base.DatabaseWrapper):
    _turn: int | None = None
    _held_thread_queue: "threading.Lock | None" = None

    def _start_transaction_under_autocommit(self) -> None:
        path, seconds = f"{self.settings_dict['NAME']}-queue", self.settings_dict["OPTIONS"]["timeout"]
        give_up_at = time.monotonic() + seconds
        thread_queue = _thread_queues.setdefault(path, threading.Lock())
        if not thread_queue.acquire(timeout=seconds):
            raise OperationalError("database is locked")
        self._held_thread_queue = thread_queue
        try:
            self._turn = os.open(path, os.O_RDONLY | os.O_CREAT, 0o644)
            _wait_for_lock(self._turn, give_up_at - time.monotonic())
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
        if self._held_thread_queue is not None:
            self._held_thread_queue.release()
            self._held_thread_queue = None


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

"""A connection that notices when PostgreSQL has frozen.

The kernel of a frozen server still keeps its connections open, so no network time-out ends the waiting. A fixed
limit would end slow but healthy work, such as a migration. So after a silence this asks on a second connection.
"""

import time
from typing import Any, Self

import psycopg

SILENT_SECONDS = 4
PROBE_SECONDS = 4


class WatchedConnection(psycopg.Connection[Any]):
    _opened_with: dict[str, Any] = {}

    @classmethod
    def connect(cls, conninfo: str = "", **options: Any) -> Self:
        connection = super().connect(conninfo, **options)
        # Of several hosts, only the one that this connection uses is asked.
        server = {"host": connection.info.host, "port": connection.info.port}
        connection._opened_with = options | server | {"conninfo": conninfo, "connect_timeout": PROBE_SECONDS}
        return connection

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(self._watched(gen), *args, **options)

    def _watched(self, steps: Any) -> Any:
        """psycopg resumes this ten times a second, and says whether the socket was ready."""
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                is_ready = yield wanted
                if is_ready:
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > SILENT_SECONDS:
                    self._close_if_server_is_frozen()
                    heard_at = time.monotonic()
                wanted = steps.send(is_ready)
        except StopIteration as finished:
            return finished.value

    def _close_if_server_is_frozen(self) -> None:
        try:
            psycopg.connect(**self._opened_with).close()
        except psycopg.errors.ConnectionTimeout:
            self.pgconn.finish()
            raise psycopg.OperationalError("PostgreSQL does not answer.") from None
        except psycopg.OperationalError:
            # A refusal, such as for too many connections, is an answer too.
            return

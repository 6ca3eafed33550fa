"""A connection that notices when PostgreSQL has frozen.

The kernel of a frozen server keeps its connections open, so no network time-out ends the wait. A fixed limit would
stop slow but healthy work, such as a migration. So when the server is silent, a second connection tests it.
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
        # If several hosts are configured, only the host of this connection is tested.
        server = {"host": connection.info.host, "port": connection.info.port}
        connection._opened_with = options | server | {"conninfo": conninfo, "connect_timeout": PROBE_SECONDS}
        return connection

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(self._watched(gen), *args, **options)

    def _watched(self, steps: Any) -> Any:
        """psycopg resumes this generator ten times a second, and sends it whether the socket was ready."""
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
            # The server refused, for example because of too many connections. So it is not frozen.
            return

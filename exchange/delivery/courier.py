"""Sends the due deliveries. Each destination has its own thread, so that a dead one delays no other."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import connection

from exchange.delivery import attempts, mail, sms, webhooks
from exchange.delivery.attempts import Destination, NotDelivered
from exchange.models import Channel, Delivery

logger = logging.getLogger(__name__)

RENEW_SECONDS = 2
THREADS = {Channel.EMAIL: 16, Channel.WEBHOOK: 64, Channel.SMS: 8}
# Each function reads what it needs from the database, and returns a function that does the network part.
_PREPARE: dict[str, Callable[[Delivery], Callable[[], None]]] = {
    Channel.EMAIL: mail.prepare,
    Channel.SMS: sms.prepare,
    Channel.WEBHOOK: webhooks.prepare,
}


class Courier:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._threads: dict[Destination, threading.Thread] = {}
        self._last_served: dict[Destination, float] = {}
        self._in_flight: set[int] = set()
        self._renewed_at = 0.0
        self._stopping = False

    def dispatch(self) -> None:
        """Renews leases and starts threads for due deliveries, without waiting for them.

        Call it often enough that no lease expires between two calls.
        """
        # Sending threads wait for the lock while they hold the pool's connections. Waiting for a connection
        # inside the lock would therefore be a deadlock.
        connection.ensure_connection()
        with self._lock:
            if self._in_flight and time.monotonic() - self._renewed_at > RENEW_SECONDS:
                attempts.renew_leases(self._in_flight)
                self._renewed_at = time.monotonic()
            self._threads = {key: thread for key, thread in self._threads.items() if thread.is_alive()}
            due = sorted(attempts.due_destinations(), key=lambda key: self._last_served.get(key, 0))
            for destination in due:
                busy = sum(key.channel == destination.channel for key in self._threads)
                if destination not in self._threads and busy < THREADS[Channel(destination.channel)]:
                    self._last_served[destination] = time.monotonic()
                    thread = threading.Thread(target=self._serve, args=[destination], daemon=True)
                    self._threads[destination] = thread
                    thread.start()

    def wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        for thread in list(self._threads.values()):
            thread.join(max(deadline - time.monotonic(), 0))

    def stop(self, seconds: float) -> None:
        """Waits for deliveries in progress to finish, so that a restart does not send them twice."""
        self._stopping = True
        self.wait(seconds)

    def _serve(self, destination: Destination) -> None:
        """Sends the destination's deliveries. It stops at the first failure, to free the thread for another."""
        try:
            while not self._stopping:
                delivery = attempts.claim_next(destination)
                if delivery is None:
                    break
                was_sent = self._attempt(delivery)
                if not was_sent:
                    break
        except Exception:
            logger.exception("Deliveries to %s stopped. They are taken up again when due.", destination)
        finally:
            connection.close()

    def _attempt(self, delivery: Delivery) -> bool:
        with self._lock:
            self._in_flight.add(delivery.pk)
        try:
            failure = _send(delivery)
        finally:
            with self._lock:
                self._in_flight.discard(delivery.pk)
        if failure is None:
            attempts.record_success(delivery)
        else:
            attempts.record_failure(
                delivery, str(failure), is_final=failure.is_final, retry_after=failure.retry_after
            )
        return failure is None


def _send(delivery: Delivery) -> NotDelivered | None:
    """Returns None if the destination accepted the delivery, or else the reason for the failure."""
    try:
        transmit = _PREPARE[delivery.channel](delivery)
        # Waiting on a dead host must not hold one of the pool's few connections.
        connection.close()
        transmit()
    except NotDelivered as failure:
        return failure
    except Exception as fault:
        logger.exception("Delivery %s could not be prepared or sent.", delivery.pk)
        return NotDelivered(f"Internal error ({type(fault).__name__}); see the server's log.")
    return None


courier = Courier()

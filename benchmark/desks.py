"""Open inboxes. Each asks the server what static/js/live/main.js would ask, at the same times."""

import json
import re
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from benchmark.server import FAILURES, Answer, Server

# As in static/js/live/main.js.
TICK, INBOX_INTERVAL, INTERVAL = 0.5, 1, 2
CHANGES_IN_SURGE, REFRESH_ANYWAY = 10, 60
# As in the releases that draw a list for each desk.
PAUSE_FACTOR, LONGEST_PAUSE = 20, 20


class Desk:
    def __init__(self, server: Server, reviewer: int) -> None:
        self._server = server
        page = server.ask(server.facts["reviewers"][reviewer], "/inbox/").content
        self._is_shared = b"data-shared" in page
        self._headers = server.facts["reviewers"][reviewer] | {"X-Background": "watching"}
        self._headers["X-Refresh"] = "parts" if self._is_shared else "yes"
        self._position: int | None = None
        self._shown_position: int | None = None
        self._refreshed_at = time.perf_counter()
        # For each list that it has fetched: when it came, and the incidents in it that no earlier list had.
        self.lists: list[tuple[float, set[bytes]]] = []
        self.seen: set[bytes] = set()
        self.failures: list[Exception] = []

    def watch(self, delay: float, stopping: threading.Event) -> None:
        wait = delay
        while not stopping.wait(wait):
            asked_at, interval = time.perf_counter(), float(INTERVAL)
            try:
                interval = self._ask_once() if self._is_shared else self._ask_twice()
            except FAILURES as failure:
                self.failures.append(failure)
            taken = time.perf_counter() - asked_at
            wait = interval - taken if taken < interval else TICK - taken % TICK

    def _ask_once(self) -> float:
        """Returns the seconds from this request to the next."""
        headers = dict(self._headers)
        if self._shown_position is not None and time.perf_counter() - self._refreshed_at < REFRESH_ANYWAY:
            headers["X-Shown"] = str(self._shown_position)
        answer = self._server.ask(headers, "/inbox/")
        before, self._position = self._position, json.loads(answer.headers["X-Pulse"])["position"]
        if answer.body:
            self._note_list(answer)
        is_surge = before is not None and (self._position or 0) - before >= CHANGES_IN_SURGE
        return INTERVAL if is_surge else INBOX_INTERVAL

    def _ask_twice(self) -> float:
        """First the pulse, and then the whole page if that is due."""
        pulse = self._server.ask(self._headers, "/inbox/pulse/")
        self._position = pulse.json["position"]
        pause = min(pulse.milliseconds / 1000 * PAUSE_FACTOR, LONGEST_PAUSE)
        if self._position == self._shown_position:
            pause = REFRESH_ANYWAY
        if time.perf_counter() - self._refreshed_at > pause:
            self._note_list(self._server.ask(self._headers, "/inbox/"))
        return INTERVAL

    def _note_list(self, answer: Answer) -> None:
        self._refreshed_at = time.perf_counter()
        new = set(re.findall(rb'<tr id="([^"]+)"', answer.content)) - self.seen
        self.lists.append((self._refreshed_at, new))
        self.seen |= new
        self._shown_position = None if "X-Behind" in answer.headers else self._position

    def delays(self, sent_at: dict[str, float]) -> list[float]:
        """Milliseconds from sending each report until this desk had it. Give the reports in the order stored.

        A list of 50 rows cannot show every report of a surge. A report counts as shown with any later one.
        """
        places = {incident_id.encode(): place for place, incident_id in enumerate(sent_at)}
        times, delays = list(sent_at.values()), list[float]()
        for arrived_at, incident_ids in self.lists:
            newest = max((places[each] for each in incident_ids if each in places), default=-1)
            for started in times[len(delays) : newest + 1]:
                delays.append((arrived_at - started) * 1000)
        return delays


@contextmanager
def open_desks(servers: Sequence[Server]) -> Iterator[list[Desk]]:
    """One for each reviewer, divided among the servers. They poll evenly spread in time."""
    count = len(servers[0].facts["reviewers"])
    desks = [Desk(servers[number % len(servers)], number) for number in range(count)]
    stopping, threads = threading.Event(), []
    for number, desk in enumerate(desks):
        threads.append(threading.Thread(target=desk.watch, args=[number / count * INTERVAL, stopping]))
        threads[-1].start()
    try:
        time.sleep(INTERVAL * 3)
        yield desks
    finally:
        stopping.set()
        for thread in threads:
            thread.join()


def wait_until_shown(desks: Sequence[Desk], incident_id: str) -> None:
    give_up_at = time.perf_counter() + 120
    while not all(incident_id.encode() in desk.seen for desk in desks):
        if time.perf_counter() > give_up_at:
            raise TimeoutError(f"Not every desk has shown {incident_id}.")
        time.sleep(0.05)

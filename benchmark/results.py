"""Prints a line for each measurement."""

import math
import statistics
from collections.abc import Sequence

from benchmark.server import Server

FLOOR = "Floor: GET /api/v1/me/"


class Results:
    def __init__(self) -> None:
        # The median of each server's floor.
        self._floors: dict[str, float] = {}
        print(f"{'':<52}{'':<9}{'median':>9}{'95th':>9}{'median':>9}{'95th':>9}")
        print(f"{'':<52}{'':<9}{'ms':>9}{'ms':>9}{'× floor':>9}{'× floor':>9}")

    def times(self, label: str, server: Server, milliseconds: Sequence[float]) -> None:
        """Give the floor first."""
        median = statistics.median(milliseconds)
        slow = sorted(milliseconds)[math.ceil(len(milliseconds) * 0.95) - 1]
        floor = self._floors.setdefault(server.name, median)
        self.say(label, server, f"{median:>9.1f}{slow:>9.1f}{median / floor:>9.1f}{slow / floor:>9.1f}")

    def say(self, label: str, server: Server, text: str) -> None:
        print(f"{label:<52}{server.name:<9}{text}", flush=True)

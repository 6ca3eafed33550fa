"""One commit of the project with a database of its own."""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.gateways import Gateways
from benchmark.server import Server


@dataclass
class Installation:
    name: str
    checkout: Path
    python: str
    data_folder: Path
    # Empty for SQLite.
    database_url: str
    # What `benchmark.preparing` has written: sign-ins, IDs and addresses.
    facts: dict[str, Any] = field(default_factory=dict)

    def fill(self, incidents: int) -> None:
        stored = self.data_folder / "facts.json"
        if not stored.exists():
            stored.write_text(self.prepare("incidents", str(incidents)))
        self.facts = json.loads(stored.read_text())

    def prepare(self, *arguments: str) -> str:
        command = [self.python, "-m", "benchmark.preparing", *arguments]
        return subprocess.check_output(command, cwd=self.checkout, env=self._environment(), text=True)  # noqa: S603

    @contextmanager
    def serving(self, gateways: Gateways, *options: str) -> Iterator[Server]:
        command = [self.python, "-m", "cwa_reports", "serve", "--port", "0", *options]
        environment = self._environment() | gateways.settings
        with subprocess.Popen(  # noqa: S603
            command, cwd=self.checkout, env=environment, stdout=subprocess.PIPE, text=True
        ) as process:
            try:
                line = next(line for line in process.stdout or [] if line.startswith("Serving at"))
                port = int(re.findall(r":(\d+)/", line)[0])
                server = Server(self.name, process.pid, port, self.facts, gateways)
                server.get("/api/v1/me/")
                yield server
            finally:
                process.terminate()

    def _environment(self) -> dict[str, str]:
        ours = {"CWA_DATA_DIR": str(self.data_folder), "DATABASE_URL": self.database_url}
        return {**os.environ, **ours, "CWA_REQUIRE_MFA": "false"}

import json
import os
import shutil
import subprocess
import tempfile
import urllib.error
import urllib.request
import uuid
from pathlib import Path

import pytest

from accounts.models import Token
from tests.project.processes import database_url, environment


class Cluster:
    """A PostgreSQL of the test's own, which it may stop."""

    def __init__(self, folder):
        self.folder = folder
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self.run(
            "initdb", "-D", "data", "-U", "cwa", "--auth=trust", "-E", "UTF8", "--no-locale", "--no-sync"
        )

    def run(self, *command, check=True):
        subprocess.run(command, cwd=self.folder, user=self.user, check=check, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-c listen_addresses= -c fsync=off -k {self.folder}"
        self.run("pg_ctl", "start", "-D", "data", "--wait", "--log", "log", "--options", options)

    def stop(self):
        self.run("pg_ctl", "stop", "-D", "data", "--mode", "immediate", check=False)

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        self.run("createdb", "--host", self.folder, "-U", "cwa", name)
        return f"postgres://cwa@/{name}?host={self.folder}"


@pytest.fixture
def cluster():
    if not shutil.which("initdb"):
        pytest.skip("PostgreSQL's programs are not on the PATH. scripts/test puts them there.")
    with tempfile.TemporaryDirectory() as folder:
        server = Cluster(Path(folder))
        server.start()
        yield server
        server.stop()


@pytest.fixture
def env(transactional_db, people, tmp_path):
    """For real processes on the tests' own database."""
    return environment(
        tmp_path / "data",
        DATABASE_URL=database_url(),
        CWA_WEBHOOK_NETWORKS="127.0.0.1",
        CWA_SECRET_KEY="k" * 50,
    )


@pytest.fixture
def token(people):
    return Token.issue(people.officer)


def call(address, token, path, body=None, **headers):
    """The status, and the JSON."""
    request = urllib.request.Request(
        f"{address}/api/v1/{path}",
        body if body is None or isinstance(body, bytes) else json.dumps(body).encode(),
        {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        | {name.replace("_", "-"): value for name, value in headers.items()},
    )
    try:
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.status, json.load(response)
    except urllib.error.HTTPError as error:
        return error.code, json.load(error)

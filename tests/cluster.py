import os
import shutil
import signal
import subprocess
import uuid
from contextlib import contextmanager
from pathlib import Path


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

    @contextmanager
    def frozen(self):
        """Its processes stand still, but their connections stay open."""
        server = int((self.folder / "data" / "postmaster.pid").read_text().split()[0])
        os.kill(server, signal.SIGSTOP)
        children = Path(f"/proc/{server}/task/{server}/children").read_text().split()
        for child in children:
            os.kill(int(child), signal.SIGSTOP)
        try:
            yield
        finally:
            for process in (*children, server):
                os.kill(int(process), signal.SIGCONT)

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        self.run("createdb", "--host", self.folder, "-U", "cwa", name)
        return f"postgres://cwa@/{name}?host={self.folder}"

import os
import shutil
import subprocess
import uuid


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

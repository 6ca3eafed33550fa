"""Runs the installed command as an operator would."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from django.db import connection

COMMAND = [sys.executable, "-m", "cwa_reports"]


def environment(data_dir, **settings):
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("DJANGO_", "DATABASE_URL"))
    }
    # Each web process takes seconds to start, so a test that needs several asks for them.
    return inherited | {"CWA_DATA_DIR": str(data_dir), "WEB_CONCURRENCY": "1"} | settings


def database_url():
    """The tests' own database, for another process."""
    if connection.vendor == "sqlite":
        return f"sqlite:///{connection.settings_dict['NAME']}"
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{connection.settings_dict['NAME']}").geturl()


@contextmanager
def worker(env):
    process = subprocess.Popen([*COMMAND, "worker"], env=env)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def run(env, *arguments, stdin=""):
    return subprocess.run(
        [*COMMAND, *arguments], env=env, input=stdin, capture_output=True, text=True, timeout=120
    )


@contextmanager
def serving(env, *arguments, command=COMMAND, cwd=None):
    """Yields the process, its address and what it printed on starting."""
    process = subprocess.Popen(
        [*command, "serve", "--port", "0", *arguments],
        env=env,
        cwd=cwd,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        printed = ""
        while "Serving at" not in printed:
            line = process.stdout.readline()
            assert line, printed
            printed += line
        yield process, re.search(r"Serving at (\S+)/ ", printed)[1], printed
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()

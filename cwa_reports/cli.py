import os
import sys
import textwrap
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import DatabaseError, ProgrammingError, connection

from accounts.full_disk import is_disk_full
from cwa_reports import __version__
from cwa_reports.garbage import collect_less_often
from cwa_reports.stack import with_room

_PACKAGES_WITH_COMMANDS = ("cwa_reports", "operations", "administration", "accounts")


def main() -> None:
    if sys.argv[1:] == ["version"] or "--version" in sys.argv:
        sys.stdout.write(f"{__version__}\n")
        return
    collect_less_often()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cwa_reports.settings")
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        # The settings choose the database before any command reads its options.
        os.environ["CWA_DEMO"] = "true"
    try:
        # Django hides a fault in the settings behind "Unknown command".
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
        if sys.argv[1:] in ([], ["--help"], ["-h"]):
            _list_own_commands()
        else:
            with_room(execute_from_command_line, ["cwa-reports", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except DatabaseError as error:
        if "--traceback" in sys.argv:
            raise
        reason = str(error).partition("\n")[0]
        sys.exit(f"The database cannot be used: {reason}\n{_advice_on(error)}")


def _list_own_commands() -> None:
    django.setup()
    lines = ["Usage: cwa-reports COMMAND. For a command's options, run: cwa-reports COMMAND --help", ""]
    for name, package in sorted(get_commands().items()):
        if package in _PACKAGES_WITH_COMMANDS:
            description = load_command_class(package, name).help
            lines.append(
                textwrap.fill(description, 100, initial_indent=f"  {name:<22}", subsequent_indent=" " * 24)
            )
    lines += ["", "Django's own commands work too. To list them, run: cwa-reports help"]
    sys.stdout.write("\n".join(lines) + "\n")


def _advice_on(error: DatabaseError) -> str:
    if is_disk_full(error):
        return "The disk is full. Make room, and try again."
    if connection.vendor == "sqlite":
        file = Path(connection.settings_dict["NAME"])
        for path in (file.parent, file):
            if path.exists() and not os.access(path, os.R_OK | os.W_OK):
                return f"{path} is read-only for this user. Let them write to it, or set CWA_DATA_DIR to another."
    if isinstance(error, ProgrammingError) or "no such " in str(error):
        advice = "If it is new, or the program has been upgraded, run: cwa-reports setup"
        if (settings.CWA_DATA_DIR / "demo").is_dir():
            advice += ". To work on the demo, set CWA_DEMO=true instead."
        return advice
    return "Check DATABASE_URL, and that the database is running."

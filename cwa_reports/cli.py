import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError

from cwa_reports.stack import with_room


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cwa_reports.settings")
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        # The settings choose the database before any command reads its options.
        os.environ["CWA_DEMO"] = "true"
    try:
        # Django hides a fault in the settings behind "Unknown command".
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
        with_room(execute_from_command_line, ["cwa-reports", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except DatabaseError as error:
        if "--traceback" in sys.argv:
            raise
        reason = str(error).partition("\n")[0]
        sys.exit(f"The database cannot be used: {reason}\nIf it is new, run: cwa-reports setup")

"""Writes a release's database, backup, content and names into a folder. scripts/add-release runs it."""

import gzip
import json
import os
import sys
from pathlib import Path

import django


def record(folder):
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from django.test import Client

    from tests.releases import content, names, scene

    call_command("setup", verbosity=0)
    facts = scene.fill_every_table()
    if empty := scene.empty_tables():
        sys.exit(f"Fill these tables in tests/releases/scene.py first: {', '.join(empty)}")
    facts["reports"] = content.all_reports(Client(), facts["tokens"]["reviewer"])
    facts["rows"] = content.all_rows()

    folder.mkdir()
    call_command("backup", folder / "backup")
    (folder / "backup").chmod(0o644)
    copy = settings.CWA_DATA_DIR / "copy.sqlite3"
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(copy)])
    (folder / "database.sqlite3.gz").write_bytes(gzip.compress(copy.read_bytes()))
    (folder / "content.json.gz").write_bytes(gzip.compress(json.dumps(facts).encode()))
    (folder / "names.json.gz").write_bytes(gzip.compress(json.dumps(names.current_names()).encode()))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "cwa_reports.settings"
    django.setup()
    record(Path(sys.argv[1]))

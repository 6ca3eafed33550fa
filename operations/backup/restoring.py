from collections import deque
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby, islice
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from incidents.restorations import note_restoration
from operations.backup import archive, encryption
from operations.backup.archive import BackupError
from operations.backup.tables import applied_migrations, models_after, rows_at_a_time

_FILLED_BY_SETUP = (
    "vocabularies.Sector",
    "vocabularies.Hazard",
    "coordination.Step",
    "coordination.DeadlineRule",
)


def restore(path: Path, *, nothing_lost: bool = False, identity: Path | None = None) -> int:
    """Loads the rows into the tables of the backup's release, then migrates. Returns the number of rows."""
    if not encryption.is_encrypted(path):
        return _restore(path, None, nothing_lost=nothing_lost)
    if identity is None:
        raise BackupError(f"{path} is encrypted. Give the file with its secret key: --identity FILE.")
    with encryption.decrypted(path, identity, settings.CWA_DATA_DIR) as plain:
        return _restore(path, plain, nothing_lost=nothing_lost)


def _restore(path: Path, decrypted: IO[bytes] | None, *, nothing_lost: bool) -> int:
    # Read to the end first, so that a damaged file changes nothing.
    deque(archive.read(path, decrypted), maxlen=0)
    items = archive.read(path, decrypted)
    header = next(items)
    migrations = [(app, name) for app, name in header["migrations"]]
    models = models_after(migrations)
    _check_empty()
    _migrate_to(migrations)
    count = 0
    with transaction.atomic(), connection.cursor() as cursor:
        for label in _FILLED_BY_SETUP:
            if label in models:
                models[label]._base_manager.all().delete()
        for is_heading, group in groupby(items, key=lambda item: isinstance(item, dict)):
            if is_heading:
                *_empty_tables, heading = group
            else:
                count += _insert(models[heading["table"]], heading["columns"], group)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    call_command("setup", verbosity=0)
    if not nothing_lost:
        note_restoration(datetime.fromisoformat(header["made_at"]))
    return count


def _check_empty() -> None:
    applied = applied_migrations()
    if not applied:
        return
    for label, model in models_after(applied).items():
        if label not in _FILLED_BY_SETUP and model._base_manager.exists():
            raise BackupError(
                "The database is not empty. Restore into a new one: see DATABASE_URL and CWA_DATA_DIR."
            )


def _migrate_to(migrations: list[tuple[str, str]]) -> None:
    executor = MigrationExecutor(connection)
    if any(is_backwards for _migration, is_backwards in executor.migration_plan(migrations)):
        raise BackupError(
            "This backup is from an earlier release. Restore it into a new database, without setup."
        )
    executor.migrate(migrations)


def _insert(model: type[Model], columns: list[str], rows: Iterator[list[Any]]) -> int:
    """Inserts with plain SQL, because saving a model would overwrite its automatic dates."""
    database = connections["default"]
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in columns]
    quote = database.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    placeholders = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({placeholders})"  # noqa: S608
    count = 0
    with database.cursor() as cursor:
        while batch := list(islice(rows, rows_at_a_time(model))):
            values = []
            for row in batch:
                prepared: list[Any] = []
                for field, value in zip(fields, row, strict=True):
                    if value is None:
                        prepared.append(None)
                    else:
                        prepared.append(field.get_db_prep_save(field.to_python(value), database))
                values.append(prepared)
            cursor.executemany(statement, values)
            count += len(batch)
    return count

"""Database triggers that refuse to change or delete a table's rows, on SQLite and PostgreSQL.

SQLite drops a table's triggers when a migration rebuilds it, so they are put back after every `migrate`.
"""

from collections.abc import Sequence
from functools import partial

from django.db import connections
from django.db.models import Model, UniqueConstraint
from django.db.models.signals import post_migrate

_MESSAGE = "This record cannot be changed or deleted"


def keep_append_only(model: type[Model]) -> None:
    """Call from the app's `ready`."""
    post_migrate.connect(partial(_install, model), sender=model._meta.app_config, weak=False)


def _install(model: type[Model], *, using: str, **kwargs: object) -> None:
    connection, table = connections[using], model._meta.db_table
    if table not in connection.introspection.table_names():
        return
    statements = _sqlite(model) if connection.vendor == "sqlite" else _postgresql(table)
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _sqlite(model: type[Model]) -> list[str]:
    table = model._meta.db_table
    keys: list[Sequence[str]] = [[model._meta.pk.name]]
    keys += [each.fields for each in model._meta.constraints if isinstance(each, UniqueConstraint)]
    columns = {field.name: field.column for field in model._meta.concrete_fields}
    clash = " OR ".join(
        "(" + " AND ".join(f'"{columns[name]}" = NEW."{columns[name]}"' for name in key) + ")" for key in keys
    )
    events = {
        "update": f"UPDATE ON {table}",
        "delete": f"DELETE ON {table}",
        # INSERT OR REPLACE removes the old row without firing the delete trigger.
        "replace": f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {clash})",  # noqa: S608
    }
    return [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{name} BEFORE {event} BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        for name, event in events.items()
    ]


def _postgresql(table: str) -> list[str]:
    return [
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'; END $$",
        f"CREATE OR REPLACE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
    ]

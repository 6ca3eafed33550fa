"""Database triggers that refuse to change or delete a table's rows, on SQLite and PostgreSQL.

SQLite drops a table's triggers when a migration rebuilds the table, and cannot rebuild a table that another
table's trigger names. So the triggers are removed before a migration, and installed after every `migrate`.
"""

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from django.db import connections
from django.db.models import Model, UniqueConstraint
from django.db.models.signals import post_migrate, pre_migrate

_MESSAGE = "This record cannot be changed or deleted"
_RAISE = f"RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'"
_REFUSE_CHANGE = (
    "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql "
    f"AS $$ BEGIN {_RAISE}; END $$"
)


class Exemption(NamedTuple):
    """The one case in which a row may be deleted, or updated."""

    event: Literal["delete", "update"]
    # An SQL condition, in which OLD is the row.
    condition: str
    # The table that the condition reads. Until it exists, nothing is exempt.
    table: str


def keep_append_only(model: type[Model], exemption: Exemption | None = None) -> None:
    """Makes the database refuse to change or delete the model's rows. Call it from the app's `ready`."""
    post_migrate.connect(partial(_install, model, exemption), sender=model._meta.app_config, weak=False)
    _remove_before_migrations(model)


def keep_once_linked(model: type[Model], column: str, link: type[Model], link_column: str) -> None:
    """Refuses every write to a row whose `column` holds a value that the link table has. Call from `ready`."""
    linked = f"SELECT 1 FROM {link._meta.db_table} WHERE {link_column} = {{row}}.{column}"  # noqa: S608
    install = partial(_install_for_linked, model._meta.db_table, link._meta.db_table, f"EXISTS ({linked})")
    post_migrate.connect(install, sender=model._meta.app_config, weak=False)
    _remove_before_migrations(model)


def _remove_before_migrations(model: type[Model]) -> None:
    pre_migrate.connect(partial(_remove, model._meta.db_table), sender=model._meta.app_config, weak=False)


def _remove(table: str, *, using: str, plan: Sequence[object] = (), **kwargs: object) -> None:
    # PostgreSQL changes its tables in place, so its triggers stay.
    if plan:
        drops = [
            f"DROP TRIGGER IF EXISTS {table}_no_{name}" for name in ("update", "delete", "replace", "insert")
        ]
        _execute(using, table, sqlite=drops, postgresql=[])


def _install(model: type[Model], exemption: Exemption | None, *, using: str, **kwargs: object) -> None:
    table = model._meta.db_table
    if exemption and exemption.table not in connections[using].introspection.table_names():
        exemption = None
    _execute(using, table, sqlite=_sqlite(model, exemption), postgresql=_postgresql(table, exemption))


def _install_for_linked(table: str, link_table: str, is_linked: str, *, using: str, **kwargs: object) -> None:
    old, new = is_linked.format(row="OLD"), is_linked.format(row="NEW")
    events = {"update": f"{old} OR {new}", "delete": old, "insert": new}
    sqlite = [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{event} BEFORE {event} ON {table} WHEN {condition} "
        f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        for event, condition in events.items()
    ]
    postgresql = [
        f"CREATE OR REPLACE FUNCTION {table}_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"IF {old} OR {new} THEN {_RAISE}; END IF; RETURN COALESCE(NEW, OLD); END $$",
        f"CREATE OR REPLACE TRIGGER {table}_no_change BEFORE INSERT OR UPDATE OR DELETE ON {table} "
        f"FOR EACH ROW EXECUTE FUNCTION {table}_refuse()",
        _REFUSE_CHANGE,
        f"CREATE OR REPLACE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
    ]
    _execute(using, link_table, sqlite=sqlite, postgresql=postgresql)


def _execute(using: str, needed_table: str, *, sqlite: list[str], postgresql: list[str]) -> None:
    connection = connections[using]
    if needed_table not in connection.introspection.table_names():
        return
    statements = sqlite if connection.vendor == "sqlite" else postgresql
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _sqlite(model: type[Model], exemption: Exemption | None) -> list[str]:
    table = model._meta.db_table
    keys: list[Sequence[str]] = [[model._meta.pk.name]]
    keys += [each.fields for each in model._meta.constraints if isinstance(each, UniqueConstraint)]
    columns = {field.name: field.column for field in model._meta.concrete_fields}
    clashes = []
    for key in keys:
        comparisons = [f'"{columns[name]}" = NEW."{columns[name]}"' for name in key]
        clashes.append("(" + " AND ".join(comparisons) + ")")
    clash = " OR ".join(clashes)
    events = {
        "update": f"UPDATE ON {table}",
        "delete": f"DELETE ON {table}",
        # INSERT OR REPLACE removes the old row without firing the delete trigger.
        "replace": f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {clash})",  # noqa: S608
    }
    if exemption:
        events[exemption.event] += f" WHEN NOT ({exemption.condition})"
    return [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{name} BEFORE {event} BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        for name, event in events.items()
    ]


def _postgresql(table: str, exemption: Exemption | None) -> list[str]:
    statements = [_REFUSE_CHANGE]
    always_refused = ["update", "delete", "truncate"]
    if exemption:
        always_refused.remove(exemption.event)
        statements += [
            f"CREATE OR REPLACE FUNCTION {table}_exempt() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            f"IF NOT ({exemption.condition}) THEN {_RAISE}; END IF; RETURN COALESCE(NEW, OLD); END $$",
            f"CREATE OR REPLACE TRIGGER {table}_unless_exempt BEFORE {exemption.event} ON {table} "
            f"FOR EACH ROW EXECUTE FUNCTION {table}_exempt()",
        ]
    return [
        *statements,
        f"CREATE OR REPLACE TRIGGER {table}_no_change BEFORE {' OR '.join(always_refused)} ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
    ]

"""The tables as a set of migrations leaves them, so that one release can restore what an earlier one saved."""

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model

from operations.backup.archive import BackupError

Migration = tuple[str, str]
# Made again by `migrate`, or of no use once the server has stopped.
_LEFT_OUT = {"admin", "auth", "contenttypes", "django_tasks_database", "operations", "sessions"}


def applied_migrations() -> list[Migration]:
    """Each app's last."""
    loader = MigrationLoader(connection)
    graph, applied = loader.graph, set(loader.applied_migrations) & set(loader.graph.nodes)
    return sorted(
        key
        for key in applied
        if not any(child.key in applied and child.key[0] == key[0] for child in graph.node_map[key].children)
    )


def models_after(migrations: list[Migration]) -> dict[str, type[Model]]:
    loader = MigrationLoader(None)
    if not set(migrations) <= set(loader.graph.nodes):
        raise BackupError("This backup was made by a newer release. Upgrade first.")
    models = loader.graph.make_state(nodes=migrations, real_apps=set()).apps.get_models(
        include_auto_created=True
    )
    return {model._meta.label: model for model in models if model._meta.app_label not in _LEFT_OUT}


def rows_at_a_time(model: type[Model]) -> int:
    """Few where a row holds a PDF or part of a file, so that memory stays flat."""
    has_files = any(isinstance(field, BinaryField) for field in model._meta.concrete_fields)
    return 8 if has_files else 200

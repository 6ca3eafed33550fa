"""Finds the tables that a set of migrations creates, so that a release can restore an earlier release's backup."""

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model

from operations.backup.archive import BackupError

Migration = tuple[str, str]
# The rows of these apps are made again by `migrate`, or are of no use once the server has stopped.
_LEFT_OUT = {"admin", "auth", "contenttypes", "django_tasks_database", "operations", "sessions"}


def applied_migrations() -> list[Migration]:
    """Returns the last applied migration of each app."""
    loader = MigrationLoader(connection)
    applied = set(loader.applied_migrations) & set(loader.graph.nodes)
    latest = []
    for app, name in applied:
        children = loader.graph.node_map[app, name].children
        has_later = any(child.key in applied and child.key[0] == app for child in children)
        if not has_later:
            latest.append((app, name))
    return sorted(latest)


def models_after(migrations: list[Migration]) -> dict[str, type[Model]]:
    loader = MigrationLoader(None)
    if not set(migrations) <= set(loader.graph.nodes):
        raise BackupError("This backup was made by a newer release. Upgrade first.")
    state = loader.graph.make_state(nodes=migrations, real_apps=set())
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.label: model for model in models if model._meta.app_label not in _LEFT_OUT}


def rows_at_a_time(model: type[Model]) -> int:
    """Returns the batch size. It is small if a row holds a PDF or part of a file, to keep memory use low."""
    has_files = any(isinstance(field, BinaryField) for field in model._meta.concrete_fields)
    return 8 if has_files else 200

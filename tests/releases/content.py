"""Reads a database through Django's serializer, so that a fault in the backup's own reading cannot hide itself."""

import json

from django.apps import apps
from django.core.serializers import serialize


def all_rows():
    """{model: {key: {field: value}}}, as JSON holds it."""
    tables = {}
    for model in apps.get_models(include_auto_created=True):
        rows = serialize("python", model._base_manager.all())
        tables[model._meta.label] = {str(row["pk"]): _with_sorted_links(model, row["fields"]) for row in rows}
    return json.loads(json.dumps(tables, default=str))


def all_reports(client, token):
    """As the API gives them."""
    headers = {"Authorization": f"Bearer {token}"}
    return client.get("/api/v1/reports/?page_size=200", headers=headers).json()["results"]


def _with_sorted_links(model, fields):
    for link in model._meta.many_to_many:
        fields[link.name] = sorted(fields[link.name])
    return fields

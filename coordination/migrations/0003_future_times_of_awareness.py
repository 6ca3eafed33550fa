"""A time of awareness in the future used to be accepted, and made any initial report count as on time."""

from datetime import timedelta
from typing import Any

from django.db import migrations
from django.db.models import F


def recount_deadlines(apps: Any, schema_editor: Any) -> None:
    stating = apps.get_model("incidents", "Report").objects.exclude(aware_at=None)
    latest_possible = F("created_at") + timedelta(minutes=10)
    affected = stating.filter(aware_at__gt=latest_possible).values("incident")
    for clock in apps.get_model("coordination", "Clock").objects.filter(incident__in=affected):
        possible = stating.filter(incident=clock.pk, aware_at__lte=latest_possible).order_by("number")
        aware_at = possible.values_list("aware_at", flat=True).first()
        clock.initial_due_at = aware_at + timedelta(hours=24) if aware_at else None
        clock.save(update_fields=["initial_due_at"])


class Migration(migrations.Migration):
    dependencies = [("coordination", "0002_submission_keys")]
    operations = [migrations.RunPython(recount_deadlines, migrations.RunPython.noop)]

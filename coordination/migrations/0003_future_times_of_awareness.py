"""A time of awareness after the initial report was sent used to make any such report count as on time."""

from datetime import timedelta
from typing import Any

from django.db import migrations
from django.db.models import F


def recount_deadlines(apps: Any, schema_editor: Any) -> None:
    stating = apps.get_model("incidents", "Report").objects.exclude(aware_at=None)
    day, tolerance = timedelta(hours=24), timedelta(minutes=10)
    clocks = apps.get_model("coordination", "Clock").objects
    for clock in clocks.filter(initial_due_at__gt=F("initial_sent_at") + day + tolerance):
        possible = stating.filter(
            incident=clock.pk, aware_at__lte=clock.initial_sent_at + tolerance
        ).order_by("number")
        aware_at = possible.values_list("aware_at", flat=True).first()
        clock.initial_due_at = aware_at + day if aware_at else None
        clock.save(update_fields=["initial_due_at"])


class Migration(migrations.Migration):
    dependencies = [("coordination", "0002_submission_keys")]
    operations = [migrations.RunPython(recount_deadlines, migrations.RunPython.noop)]

"""Reports that wait at the upgrade climb the ladder too. The worker turns each reminder into a chase, if one is needed."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import migrations
from django.db.models import F
from django.utils import timezone


def plan_reminders(apps: Any, schema_editor: Any) -> None:
    reminder = apps.get_model("coordination", "Reminder")
    waiting = apps.get_model("incidents", "IncidentAccess").objects.filter(
        acknowledged=False,
        status="open",
        latest__exercise="",
        received_at__gt=timezone.now() - timedelta(days=1),
    )
    planned = set(
        reminder.objects.filter(kind="unacknowledged").values_list("report__incident", "organisation")
    )
    delay = timedelta(minutes=settings.CWA_ACKNOWLEDGE_MINUTES)
    reminder.objects.bulk_create(
        reminder(
            kind="unacknowledged",
            report_id=known.latest_id,
            organisation_id=known.organisation_id,
            due_at=known.received_at + delay,
        )
        for known in waiting.exclude(organisation=F("operator"))
        if (known.incident_id, known.organisation_id) not in planned
    )


class Migration(migrations.Migration):
    dependencies = [("coordination", "0006_ladders")]

    operations = [migrations.RunPython(plan_reminders, migrations.RunPython.noop)]

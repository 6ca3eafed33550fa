from typing import Any

from django.db import migrations

from typed_values.polygons import summarise


def summarise_polygons(apps: Any, schema_editor: Any) -> None:
    summaries = apps.get_model("incidents", "PolygonSummary").objects
    reports = apps.get_model("incidents", "Report").objects.filter(polygon__isnull=False)
    # One at a time, because each may be large.
    for serial in list(reports.values_list("pk", flat=True)):
        polygon = reports.values_list("polygon", flat=True).get(pk=serial)
        if polygon:
            summaries.create(report_id=serial, facts=summarise(polygon))


class Migration(migrations.Migration):
    dependencies = [("incidents", "0002_restorations_and_polygon_summaries")]
    operations = [migrations.RunPython(summarise_polygons, migrations.RunPython.noop)]

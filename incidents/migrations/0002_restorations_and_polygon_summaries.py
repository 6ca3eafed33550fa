import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="PolygonSummary",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="stored_summary",
                        serialize=False,
                        to="incidents.report",
                    ),
                ),
                ("facts", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Restoration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("backup_made_at", models.DateTimeField()),
                ("restored_at", models.DateTimeField()),
                ("last_report", models.PositiveBigIntegerField()),
                ("first_position", models.PositiveBigIntegerField()),
                ("is_announced", models.BooleanField(default=True)),
            ],
        ),
        migrations.AddField(
            model_name="report",
            name="language",
            field=models.CharField(max_length=10, null=True),
        ),
    ]

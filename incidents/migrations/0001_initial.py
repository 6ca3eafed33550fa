import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("vocabularies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="IncidentAccess",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("exercise", models.CharField(blank=True, max_length=12)),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "Open"), ("closed", "Closed"), ("cancelled", "Cancelled")],
                        max_length=10,
                    ),
                ),
                ("still_shared", models.BooleanField(default=True)),
                ("acknowledged", models.BooleanField(default=False)),
                ("rank", models.PositiveSmallIntegerField()),
                ("received_at", models.DateTimeField()),
                ("first_received_at", models.DateTimeField()),
                ("first_acknowledged_at", models.DateTimeField(null=True)),
                ("changed", models.JSONField(default=list)),
                ("reported_at", models.DateTimeField(null=True)),
                ("unlisted_hazard", models.TextField(blank=True)),
                ("severity", models.CharField(max_length=20)),
                ("priority", models.CharField(max_length=20)),
                ("country", models.CharField(blank=True, max_length=2)),
                ("occurred_at", models.DateTimeField()),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("linked_to", models.CharField(blank=True, max_length=30)),
            ],
        ),
        migrations.CreateModel(
            name="Mailbox",
            fields=[
                (
                    "organisation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="accounts.organisation",
                    ),
                ),
                ("position", models.PositiveBigIntegerField(default=0)),
                ("last_arrival", models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Incident",
            fields=[
                ("id", models.CharField(max_length=28, primary_key=True, serialize=False)),
                ("day", models.DateField()),
                ("sequence", models.PositiveIntegerField()),
                ("exercise", models.CharField(blank=True, max_length=12)),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="incidents",
                        to="accounts.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SearchWords",
            fields=[
                (
                    "known",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="search",
                        serialize=False,
                        to="incidents.incidentaccess",
                    ),
                ),
                ("words", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="incident",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="access",
                to="incidents.incident",
            ),
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="listed_hazard",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="vocabularies.hazard",
            ),
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="operator",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="organisation",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="sector",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="vocabularies.sector",
            ),
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("type", models.CharField(max_length=10)),
                ("id", models.CharField(max_length=30)),
                ("classification", models.CharField(max_length=20)),
                ("recipients", models.JSONField()),
                ("linked_incident", models.CharField(max_length=10, null=True)),
                ("linked_incident_id", models.CharField(max_length=30, null=True)),
                ("created_at", models.DateTimeField()),
                ("business_name", models.CharField(max_length=300)),
                ("reporter", models.CharField(max_length=300)),
                ("authorised_person", models.CharField(max_length=300, null=True)),
                ("phone", models.CharField(max_length=20)),
                ("email", models.CharField(max_length=300)),
                ("country", models.CharField(max_length=2, null=True)),
                ("recipient_names", models.JSONField()),
                ("sector_name", models.TextField()),
                ("sector_names", models.JSONField(default=dict)),
                ("hazard_names", models.JSONField(default=dict)),
                ("occurred_at", models.DateTimeField(null=True)),
                ("time_zone", models.CharField(max_length=64)),
                ("certainty", models.CharField(max_length=20, null=True)),
                ("area", models.CharField(max_length=300, null=True)),
                ("latitude", models.FloatField(null=True)),
                ("longitude", models.FloatField(null=True)),
                ("elevation", models.FloatField(null=True)),
                ("radius", models.FloatField(null=True)),
                ("polygon", models.JSONField(null=True)),
                ("description", models.TextField()),
                ("accessibility", models.TextField(null=True)),
                ("incident_type", models.CharField(max_length=20, null=True)),
                ("hazard", models.CharField(max_length=300, null=True)),
                ("hazard_code", models.CharField(max_length=7, null=True)),
                ("severity", models.CharField(max_length=20, null=True)),
                ("urgency", models.CharField(max_length=20, null=True)),
                ("priority", models.CharField(max_length=20, null=True)),
                ("impacts", models.TextField(null=True)),
                ("impact_scale", models.CharField(max_length=20, null=True)),
                ("service_affected", models.CharField(max_length=300, null=True)),
                ("human_losses", models.JSONField(null=True)),
                ("animals", models.JSONField(null=True)),
                ("external_impacts", models.TextField(null=True)),
                ("recovery_time", models.CharField(max_length=300, null=True)),
                ("vulnerabilities", models.TextField(null=True)),
                ("actions_in_place", models.CharField(max_length=20, null=True)),
                ("alternative", models.CharField(max_length=20, null=True)),
                ("alternative_provider", models.CharField(max_length=300, null=True)),
                ("actions", models.TextField(null=True)),
                ("resources", models.TextField(null=True)),
                ("aware_at", models.DateTimeField(null=True)),
                ("users_affected", models.PositiveIntegerField(null=True)),
                ("users_affected_percent", models.FloatField(null=True)),
                ("restored_at", models.DateTimeField(null=True)),
                ("isolated_area", models.BooleanField(null=True)),
                ("affected_countries", models.JSONField(null=True)),
                ("detailed", models.BooleanField(null=True)),
                ("serial", models.BigAutoField(primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField()),
                ("exercise", models.CharField(blank=True, max_length=12)),
                ("entered_by", models.TextField(blank=True)),
                ("outline", models.JSONField(null=True)),
                (
                    "filed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "incident",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="incidents.incident",
                    ),
                ),
                (
                    "listed_hazard",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vocabularies.hazard",
                    ),
                ),
                (
                    "sector",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vocabularies.sector",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="described_by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="incidents.report",
            ),
        ),
        migrations.AddField(
            model_name="incidentaccess",
            name="latest",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="incidents.report",
            ),
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("exercise", models.CharField(blank=True, max_length=12)),
                ("type", models.CharField(max_length=10)),
                ("based_on", models.PositiveIntegerField(null=True)),
                ("edits", models.JSONField(default=dict)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("discarded", models.BooleanField(default=False)),
                ("previewed_id", models.CharField(blank=True, max_length=30)),
                ("confirmation", models.UUIDField(null=True)),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="drafts",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "incident",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="incidents.incident",
                    ),
                ),
                (
                    "report",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="incidents.report",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ReportAccess",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveBigIntegerField()),
                ("received_at", models.DateTimeField()),
                ("acknowledged_at", models.DateTimeField(null=True)),
                ("acknowledged_by", models.CharField(blank=True, max_length=300)),
                (
                    "forwarded_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="access",
                        to="incidents.report",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StoredPdf",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("language", models.CharField(max_length=10)),
                ("content", models.BinaryField()),
                (
                    "report",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="incidents.report",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UsedKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=255)),
                ("digest", models.CharField(max_length=64)),
                (
                    "organisation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="incidents.report",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(fields=["operator", "day"], name="incidents_by_day"),
        ),
        migrations.AddConstraint(
            model_name="incident",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("exercise", ""), models.Q(("id__startswith", "EX-"), _negated=True)),
                    models.Q(models.Q(("exercise", ""), _negated=True), ("id__startswith", "EX-")),
                    _connector="OR",
                ),
                name="exercise_shows_in_id",
            ),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(
                condition=models.Q(("exercise", ""), _negated=True),
                fields=["exercise"],
                name="exercise_reports",
            ),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("incident", "number"), name="report_number"),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("number", 1), ("type", "initial")),
                    models.Q(("number__gt", 1), ("type__in", ["update", "final", "cancel"])),
                    _connector="OR",
                ),
                name="initial_report_comes_first",
            ),
        ),
        migrations.AddIndex(
            model_name="incidentaccess",
            index=models.Index(
                fields=["organisation", "exercise", "rank", "-received_at", "-id"], name="incidents_by_rank"
            ),
        ),
        migrations.AddIndex(
            model_name="incidentaccess",
            index=models.Index(
                fields=["organisation", "exercise", "occurred_at"], name="incidents_by_occurrence"
            ),
        ),
        migrations.AddIndex(
            model_name="incidentaccess",
            index=models.Index(fields=["organisation", "exercise", "linked_to"], name="incidents_by_link"),
        ),
        migrations.AddConstraint(
            model_name="incidentaccess",
            constraint=models.UniqueConstraint(
                fields=("incident", "organisation"), name="incident_access_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="reportaccess",
            constraint=models.UniqueConstraint(fields=("report", "organisation"), name="report_access_once"),
        ),
        migrations.AddConstraint(
            model_name="reportaccess",
            constraint=models.UniqueConstraint(
                fields=("organisation", "position"), name="report_access_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="storedpdf",
            constraint=models.UniqueConstraint(fields=("report", "language"), name="one_pdf_per_language"),
        ),
        migrations.AddConstraint(
            model_name="usedkey",
            constraint=models.UniqueConstraint(
                fields=("person", "organisation", "key"), name="key_used_once"
            ),
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import exercises.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Inject",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("audience", models.JSONField()),
                ("minutes", models.PositiveIntegerField(null=True)),
                ("title", models.CharField(max_length=300)),
                ("text", models.TextField()),
                ("released_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": [models.OrderBy(models.F("minutes"), nulls_last=True), "pk"],
            },
        ),
        migrations.CreateModel(
            name="Exercise",
            fields=[
                (
                    "code",
                    models.CharField(
                        default=exercises.models.new_code, max_length=12, primary_key=True, serialize=False
                    ),
                ),
                ("title", models.CharField(max_length=300)),
                ("aim", models.TextField()),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("tabletop", "Tabletop"),
                            ("drill", "Drill"),
                            ("functional", "Functional"),
                            ("full_scale", "Full-scale"),
                        ],
                        default="functional",
                        max_length=20,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("planned", "Not started"),
                            ("running", "Running"),
                            ("paused", "Paused"),
                            ("stopped", "Stopped"),
                        ],
                        db_index=True,
                        default="planned",
                        max_length=10,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("controllers", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                ("evaluators", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "organiser",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                ("participants", models.ManyToManyField(related_name="+", to="accounts.organisation")),
            ],
        ),
        migrations.CreateModel(
            name="CorrectiveAction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("owner", models.CharField(max_length=300)),
                ("due_on", models.DateField()),
                ("done_at", models.DateTimeField(null=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "exercise",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="actions",
                        to="exercises.exercise",
                    ),
                ),
            ],
            options={
                "ordering": ["due_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Observation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author", models.CharField(max_length=300)),
                ("text", models.TextField()),
                ("went_well", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField()),
                (
                    "exercise",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="observations",
                        to="exercises.exercise",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Period",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started_at", models.DateTimeField()),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "exercise",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="periods",
                        to="exercises.exercise",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=300)),
                ("summary", models.TextField(blank=True)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Objective",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("audience", models.JSONField()),
                ("text", models.CharField(max_length=300)),
                (
                    "task",
                    models.CharField(
                        choices=[
                            ("file", "File a report"),
                            ("acknowledge", "Acknowledge a report"),
                            ("judged", "Something that an evaluator judges"),
                        ],
                        max_length=20,
                    ),
                ),
                ("report_type", models.CharField(blank=True, max_length=10)),
                ("within_minutes", models.PositiveIntegerField(null=True)),
                ("was_met", models.BooleanField(null=True)),
                ("judgement", models.TextField(blank=True)),
                (
                    "after",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="exercises.inject",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="objectives",
                        to="exercises.scenario",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="inject",
            name="scenario",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="injects", to="exercises.scenario"
            ),
        ),
        migrations.AddField(
            model_name="exercise",
            name="scenario",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="exercise", to="exercises.scenario"
            ),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Hazard",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("retired", models.BooleanField(default=False, verbose_name="retired")),
                ("shipped", models.JSONField(default=dict, editable=False)),
                ("translations", models.JSONField(default=dict, editable=False)),
                (
                    "code",
                    models.CharField(
                        editable=False, max_length=7, null=True, unique=True, verbose_name="code"
                    ),
                ),
                ("term", models.CharField(max_length=300, unique=True, verbose_name="term")),
                ("older_term", models.CharField(blank=True, max_length=300, verbose_name="older wording")),
                ("synonyms", models.JSONField(blank=True, default=list, verbose_name="synonyms")),
                ("cap_categories", models.JSONField(blank=True, default=list, verbose_name="CAP categories")),
                ("subcategories", models.CharField(blank=True, max_length=300, verbose_name="subcategories")),
            ],
            options={
                "verbose_name": "hazard",
                "verbose_name_plural": "hazards",
                "ordering": ["term"],
            },
        ),
        migrations.CreateModel(
            name="Sector",
            fields=[
                ("retired", models.BooleanField(default=False, verbose_name="retired")),
                ("shipped", models.JSONField(default=dict, editable=False)),
                ("translations", models.JSONField(default=dict, editable=False)),
                (
                    "code",
                    models.CharField(max_length=100, primary_key=True, serialize=False, verbose_name="code"),
                ),
                ("sector", models.CharField(max_length=300, verbose_name="sector")),
                ("subsector", models.CharField(blank=True, max_length=300, verbose_name="subsector")),
                ("entity_type", models.CharField(max_length=300, verbose_name="type of entity")),
                ("source", models.CharField(blank=True, max_length=300, verbose_name="source")),
            ],
            options={
                "verbose_name": "sector",
                "verbose_name_plural": "sectors",
                "ordering": ["sector", "subsector", "entity_type"],
            },
        ),
    ]

import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import vocabularies.languages


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("vocabularies", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="time"
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("signed_in", "Signed in"),
                            ("sign_in_failed", "Failed to sign in"),
                            ("signed_out", "Signed out"),
                            ("credentials", "Changed a password, second factor or token"),
                            ("filed", "Filed"),
                            ("read", "Read"),
                            ("listed", "Listed incidents"),
                            ("downloaded", "Downloaded"),
                            ("exported", "Exported"),
                            ("acknowledged", "Acknowledged"),
                            ("forwarded", "Forwarded"),
                            ("waived", "Waived a deadline"),
                            ("list_changed", "Changed a list"),
                            ("organisation_changed", "Changed an organisation"),
                            ("person_changed", "Changed a person"),
                            ("webhook_changed", "Changed a webhook"),
                        ],
                        max_length=30,
                        verbose_name="action",
                    ),
                ),
                ("actor", models.CharField(blank=True, max_length=300, verbose_name="who")),
                (
                    "actor_organisation",
                    models.CharField(blank=True, max_length=12, verbose_name="of organisation"),
                ),
                ("subject", models.TextField(blank=True, verbose_name="subject")),
                ("details", models.TextField(blank=True, verbose_name="details")),
                ("changes", models.JSONField(default=dict)),
            ],
            options={
                "verbose_name": "audit entry",
                "verbose_name_plural": "audit log",
            },
        ),
        migrations.CreateModel(
            name="Organisation",
            fields=[
                (
                    "code",
                    models.CharField(
                        help_text="Four letters for an operator. It starts each incident ID, and never changes.",
                        max_length=12,
                        primary_key=True,
                        serialize=False,
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(max_length=300, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[("operator", "Operator"), ("authority", "Authority")],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("national_contact_point", "National contact point"),
                            ("police", "Police"),
                            ("fire_service", "Fire service"),
                            ("medical", "Medical emergency service"),
                            ("civil_protection", "Civil protection"),
                            ("coastguard", "Coastguard"),
                            ("municipality", "Municipality"),
                            ("prefecture", "Prefecture"),
                            ("agricultural_agency", "Agricultural agency"),
                            ("environmental_agency", "Environmental agency"),
                            ("other", "Other"),
                        ],
                        max_length=30,
                        verbose_name="kind of authority",
                    ),
                ),
                ("country", models.CharField(blank=True, max_length=2, verbose_name="country")),
                ("time_zone", models.CharField(default="UTC", max_length=64, verbose_name="Time zone")),
                ("email", models.EmailField(blank=True, max_length=300, verbose_name="duty email address")),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="Telephone")),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=vocabularies.languages.language_choices,
                        help_text="For the duty address. Without one, the installation's language is used.",
                        max_length=10,
                        verbose_name="language of emails",
                    ),
                ),
                (
                    "authorised_person",
                    models.CharField(blank=True, max_length=300, verbose_name="Authorised person"),
                ),
                (
                    "has_deadlines",
                    models.BooleanField(default=True, verbose_name="Deadlines of Article 15 apply"),
                ),
                ("access_changed_at", models.DateTimeField(editable=False, null=True)),
                (
                    "competent_authorities",
                    models.ManyToManyField(
                        blank=True,
                        help_text="They get every report, and may file for the operator.",
                        related_name="supervised_operators",
                        to="accounts.organisation",
                        verbose_name="competent authorities",
                    ),
                ),
                (
                    "default_recipients",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Ticked on a new report. The officer can take them off.",
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="default recipients",
                    ),
                ),
                (
                    "sector",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="vocabularies.sector",
                        verbose_name="sector",
                    ),
                ),
            ],
            options={
                "verbose_name": "organisation",
                "verbose_name_plural": "organisations",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="AccessChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.auditentry",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="access_changes",
                        to="accounts.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Person",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("email", models.EmailField(max_length=254, unique=True, verbose_name="email")),
                ("name", models.CharField(max_length=300, verbose_name="name")),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="Telephone")),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=vocabularies.languages.language_choices,
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("officer", "Liaison officer"),
                            ("reviewer", "Reviewer"),
                            ("viewer", "Viewer"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                (
                    "is_admin",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps lists, organisations and people. Reads no report by that.",
                        verbose_name="administrator",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Switching this off ends their sign-ins and tokens at once.",
                        verbose_name="active",
                    ),
                ),
                ("sign_in_epoch", models.PositiveIntegerField(default=0, editable=False)),
                ("access_seen_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="people",
                        to="accounts.organisation",
                        verbose_name="organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "person",
                "verbose_name_plural": "people",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=300)),
                ("area", models.CharField(max_length=300)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("elevation", models.FloatField(blank=True, null=True)),
                ("accessibility", models.TextField(blank=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sites",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=300)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="organisation",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind", "authority"), ("code__regex", "^[A-Z]{4}$"), _connector="OR"),
                name="operator_code_is_four_letters",
            ),
        ),
        migrations.AddConstraint(
            model_name="person",
            constraint=models.CheckConstraint(
                condition=models.Q(("email", django.db.models.functions.text.Lower("email"))),
                name="email_is_lower_case",
            ),
        ),
        migrations.AddConstraint(
            model_name="person",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("organisation__isnull", True), ("role", "")),
                    models.Q(
                        ("organisation__isnull", False), ("role__in", ["officer", "reviewer", "viewer"])
                    ),
                    _connector="OR",
                ),
                name="role_goes_with_organisation",
            ),
        ),
        migrations.AddConstraint(
            model_name="site",
            constraint=models.UniqueConstraint(fields=("organisation", "name"), name="site_name_is_unique"),
        ),
    ]

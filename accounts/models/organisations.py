from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models.saving import SavesChangesOnly
from compiled_queries import rows_where
from vocabularies.languages import language_choices
from vocabularies.models import Sector


class Kind(models.TextChoices):
    OPERATOR = "operator", _("Operator")
    AUTHORITY = "authority", _("Authority")


class Category(models.TextChoices):
    NATIONAL_CONTACT_POINT = "national_contact_point", _("National contact point")
    POLICE = "police", _("Police")
    FIRE_SERVICE = "fire_service", _("Fire service")
    MEDICAL = "medical", _("Medical emergency service")
    CIVIL_PROTECTION = "civil_protection", _("Civil protection")
    COASTGUARD = "coastguard", _("Coastguard")
    MUNICIPALITY = "municipality", _("Municipality")
    PREFECTURE = "prefecture", _("Prefecture")
    AGRICULTURAL_AGENCY = "agricultural_agency", _("Agricultural agency")
    ENVIRONMENTAL_AGENCY = "environmental_agency", _("Environmental agency")
    OTHER = "other", _("Other")


class Organisation(SavesChangesOnly):
    code = models.CharField(
        _("code"),
        max_length=12,
        primary_key=True,
        help_text=_("Four letters for an operator. It starts each incident ID, and never changes."),
    )
    name = models.CharField(_("name"), max_length=300)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind.choices)
    category = models.CharField(_("kind of authority"), max_length=30, choices=Category.choices, blank=True)
    sector = models.ForeignKey(Sector, models.PROTECT, null=True, blank=True, verbose_name=_("sector"))
    country = models.CharField(_("country"), max_length=2, blank=True)
    time_zone = models.CharField(_("Time zone"), max_length=64, default="UTC")
    email = models.EmailField(_("duty email address"), max_length=300, blank=True)
    phone = models.CharField(_("Telephone"), max_length=20, blank=True)
    language = models.CharField(
        _("language of emails"),
        max_length=10,
        choices=language_choices,
        blank=True,
        help_text=_("For the duty address. Without one, the installation's language is used."),
    )
    authorised_person = models.CharField(_("Authorised person"), max_length=300, blank=True)
    has_deadlines = models.BooleanField(_("Deadlines of Article 15 apply"), default=True)
    competent_authorities = models.ManyToManyField(
        "self",
        symmetrical=False,
        related_name="supervised_operators",
        blank=True,
        verbose_name=_("competent authorities"),
        help_text=_("They get every report, and may file for the operator."),
    )
    default_recipients = models.ManyToManyField(
        "self",
        symmetrical=False,
        related_name="+",
        blank=True,
        verbose_name=_("default recipients"),
        help_text=_("Ticked on a new report. The officer can take them off."),
    )
    access_changed_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name, verbose_name_plural = _("organisation"), _("organisations")
        constraints = [
            models.CheckConstraint(
                name="operator_code_is_four_letters",
                condition=models.Q(kind=Kind.AUTHORITY) | models.Q(code__regex="^[A-Z]{4}$"),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_operator(self) -> bool:
        return self.kind == Kind.OPERATOR

    @property
    def duty_language(self) -> str:
        return self.language or settings.LANGUAGE_CODE

    @property
    def description(self) -> str:
        return self.get_category_display() or self.get_kind_display()

    def competent_codes(self) -> list[str]:
        return sorted(each.code for each in rows_where(Organisation, supervised_operators=self.code))


class Site(SavesChangesOnly):
    """A place that an operator has saved, so that one choice fills a report's location."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="sites")
    name = models.CharField(max_length=300)
    area = models.CharField(max_length=300)
    latitude = models.FloatField()
    longitude = models.FloatField()
    elevation = models.FloatField(null=True, blank=True)
    accessibility = models.TextField(blank=True)
    # The operator's competent authorities see a shared site when it lies in an incident's area.
    shared = models.BooleanField(default=False, db_default=False)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["organisation", "name"], name="site_name_is_unique")]
        indexes = [models.Index(fields=["latitude"], condition=models.Q(shared=True), name="shared_sites")]

    def __str__(self) -> str:
        return self.name

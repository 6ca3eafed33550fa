from typing import ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from accounts.models.organisations import Organisation
from accounts.models.saving import SavesChangesOnly
from typed_values import Refused
from vocabularies.languages import language_choices


class Role(models.TextChoices):
    OFFICER = "officer", _("Liaison officer")
    REVIEWER = "reviewer", _("Reviewer")
    VIEWER = "viewer", _("Viewer")


class PersonManager(BaseUserManager["Person"]):
    def get_queryset(self) -> models.QuerySet["Person"]:
        return super().get_queryset().select_related("organisation")

    def active(self, email: str) -> "Person | None":
        return self.filter(email=email.strip().lower(), is_active=True).first()

    def create_superuser(self, email: str, password: str | None = None) -> "Person":
        """Creates an administrator. Django's `createsuperuser` command calls it."""
        from accounts.people import add_person  # That module imports this one.

        try:
            return add_person(
                email=email, name="Administrator", organisation=None, is_admin=True, password=password
            )
        except Refused as refusal:
            raise ValidationError(str(refusal)) from None


class Person(SavesChangesOnly, AbstractBaseUser):
    email = models.EmailField(_("email"), unique=True)
    name = models.CharField(_("name"), max_length=300)
    phone = models.CharField(_("Telephone"), max_length=20, blank=True)
    # Empty until the person chooses a language. Until then, the browser's language is used.
    language = models.CharField(max_length=10, choices=language_choices, blank=True, editable=False)
    organisation = models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="people",
        verbose_name=_("organisation"),
    )
    role = models.CharField(_("role"), max_length=20, choices=Role.choices, blank=True)
    is_admin = models.BooleanField(
        _("administrator"),
        default=False,
        help_text=_("Keeps lists, organisations and people. This gives no access to reports."),
    )
    is_manager = models.BooleanField(
        _("manager"),
        default=False,
        db_default=False,
        help_text=_("Invites, deactivates and resets the people of their own organisation."),
    )
    is_active = models.BooleanField(
        _("active"), default=True, help_text=_("Switching this off ends their sign-ins and tokens at once.")
    )
    # A manager was shown this person's password link, and so may know the password.
    link_seen_by_manager = models.BooleanField(default=False, db_default=False, editable=False)
    # Increasing this number signs the person out everywhere.
    sign_in_epoch = models.PositiveIntegerField(default=0, editable=False)
    access_seen_at = models.DateTimeField(default=timezone.now, editable=False)

    objects: ClassVar[PersonManager] = PersonManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        verbose_name, verbose_name_plural = _("person"), _("people")
        constraints = [
            models.CheckConstraint(name="email_is_lower_case", condition=models.Q(email=Lower("email"))),
            models.CheckConstraint(
                name="role_goes_with_organisation",
                condition=models.Q(organisation__isnull=True, role="")
                | models.Q(organisation__isnull=False, role__in=Role.values),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        return salted_hmac(
            "session", f"{self.password} {self.sign_in_epoch}", secret, algorithm="sha256"
        ).hexdigest()

    @property
    def has_unseen_access_changes(self) -> bool:
        changed_at = self.organisation.access_changed_at if self.organisation else None
        return changed_at is not None and changed_at > self.access_seen_at

    @property
    def device_key(self) -> str:
        """Identifies the owner of data that a browser stores. It changes when the person changes organisation."""
        return f"{self.pk}-{self.organisation_id}"

    @property
    def mail_language(self) -> str:
        if self.language:
            return self.language
        if self.organisation:
            return self.organisation.duty_language
        return settings.LANGUAGE_CODE

    @property
    def employer(self) -> Organisation:
        """The organisation, for code that only people with a role can reach."""
        if self.organisation is None:
            raise PermissionError("This person belongs to no organisation.")
        return self.organisation

    @property
    def is_staff(self) -> bool:
        """Django's admin uses this property and the two methods below to check permissions."""
        return self.is_admin

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.is_admin

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_admin

    @property
    def is_officer(self) -> bool:
        return self.role == Role.OFFICER

    @property
    def is_reviewer(self) -> bool:
        return self.role == Role.REVIEWER

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.editing import ChangesOnlyForm
from accounts.models import Organisation, Person, Site
from accounts.people import roles_at
from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude
from typed_values.numbers import format_distance, parse_count, parse_elevation
from typed_values.phones import parse_phone
from typed_values.text import is_blank, parse_email, parse_line, parse_narrative

TOKEN_DAYS_LIMIT = 3650


class TypedField(forms.Field):
    """A form field read by one of the parsers that read a report."""

    def __init__(self, parse: Callable[[object], object], *, empty: object = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.parse, self.empty = parse, empty

    def to_python(self, value: object) -> object:
        try:
            return self.empty if is_blank(value) else self.parse(value)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None


def narrative_field(label: StrOrPromise, **options: Any) -> TypedField:
    return TypedField(
        parse_narrative, empty="", label=label, widget=forms.Textarea(attrs={"rows": 3}), **options
    )


class SiteForm(ChangesOnlyForm[Site]):
    name = TypedField(parse_line, label=_("Name"), help_text=_("What your colleagues call it."))
    area = TypedField(parse_line, label=_("Area"), help_text=_("The town or district that responders know."))
    latitude = TypedField(parse_latitude, label=_("Latitude"))
    longitude = TypedField(parse_longitude, label=_("Longitude"))
    elevation = TypedField(parse_elevation, label=_("Elevation"), required=False)
    accessibility = narrative_field(
        _("Access notes"),
        help_text=_("Gates, roads, and the largest vehicle that gets through."),
        required=False,
    )
    shared = forms.BooleanField(
        label=_("Share it with our competent authorities"),
        help_text=_(
            "They then see its name and position when it lies in the area of an incident, and can warn you."
        ),
        required=False,
    )

    class Meta:
        model = Site
        fields = ["name", "area", "latitude", "longitude", "elevation", "accessibility", "shared"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.elevation is not None:
            self.initial["elevation"] = format_distance(self.instance.elevation)

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.instance.organisation.sites.filter(name=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("You already have a site of this name. Choose another."))
        return name


def parse_token_days(raw: object) -> int:
    days = parse_count(raw)
    if not 1 <= days <= TOKEN_DAYS_LIMIT:
        raise Refused(_("Give from 1 to %(limit)s days.") % {"limit": TOKEN_DAYS_LIMIT})
    return days


class TokenForm(forms.Form):
    name = TypedField(parse_line, label=_("Name"), help_text=_("The program that will use it."))
    days = TypedField(
        parse_token_days,
        label=_("Days until it expires"),
        help_text=_("If you leave this empty, it works until it is revoked."),
        required=False,
    )
    read_only = forms.BooleanField(label=_("It may only read"), required=False)


class PhoneForm(ChangesOnlyForm[Any]):
    phone = TypedField(parse_line, empty="", required=False, label=_("Telephone"))

    def clean_phone(self) -> object:
        organisation = self.cleaned_data.get("organisation")
        if not organisation:
            # The form edits either a person, who has an organisation, or the organisation itself.
            organisation = getattr(self.instance, "organisation", self.instance)
        country = self.cleaned_data.get("country") or getattr(organisation, "country", None)
        field = TypedField(partial(parse_phone, countries=[country]), empty="", required=False)
        return field.clean(self.cleaned_data["phone"])


class ProfileForm(PhoneForm):
    name = TypedField(parse_line, label=_("Name or position"), help_text=_("As it will appear in reports."))

    class Meta:
        model = Person
        fields = ["name", "phone"]


class DutyDeskForm(PhoneForm):
    email = TypedField(
        parse_email,
        empty="",
        required=False,
        label=_("Duty email address"),
        help_text=_("Reports, questions and reminders go here."),
    )
    authorised_person = TypedField(parse_line, empty="", required=False, label=_("Authorised person"))

    class Meta:
        model = Organisation
        fields = ["email", "language", "phone", "authorised_person"]


class ColleagueForm(forms.Form):
    """A manager adds someone to their own organisation. `people.add_person` checks the rest."""

    email = TypedField(parse_email, label=_("Email"), help_text=_("They sign in with this."))
    name = TypedField(parse_line, label=_("Name or position"), help_text=_("As it will appear in reports."))

    def __init__(self, organisation: Organisation, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        roles = [(role.value, role.label) for role in roles_at(organisation)]
        self.fields["role"] = forms.ChoiceField(label=_("Role"), choices=roles)
        self.fields["phone"] = TypedField(
            partial(parse_phone, countries=[organisation.country]),
            empty="",
            required=False,
            label=_("Telephone"),
        )

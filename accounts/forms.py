from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Site
from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude
from typed_values.numbers import format_distance, parse_elevation
from typed_values.text import is_blank, parse_line, parse_narrative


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


class SiteForm(forms.ModelForm[Site]):
    name = TypedField(parse_line, label=_("Name"), help_text=_("What your colleagues call it."))
    area = TypedField(parse_line, label=_("Area"), help_text=_("The town or district that responders know."))
    latitude = TypedField(parse_latitude, label=_("Latitude"))
    longitude = TypedField(parse_longitude, label=_("Longitude"))
    elevation = TypedField(parse_elevation, label=_("Elevation"), required=False)
    accessibility = TypedField(
        parse_narrative,
        empty="",
        label=_("Access notes"),
        help_text=_("Gates, roads, and the largest vehicle that gets through."),
        required=False,
        widget=forms.Textarea(attrs={"rows": 3}),
    )

    class Meta:
        model = Site
        fields = ["name", "area", "latitude", "longitude", "elevation", "accessibility"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.elevation is not None:
            self.initial["elevation"] = format_distance(self.instance.elevation)

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.instance.organisation.sites.filter(name=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("You already have a site of this name. Choose another."))
        return name

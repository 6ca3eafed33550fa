from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.directory import parse_organisations
from accounts.forms import TypedField, narrative_field
from accounts.models import Organisation
from dependencies.models import Answer, Dependency
from dependencies.recording import key_of, parse_reserve, parse_site, parse_supplier
from typed_values.durations import parse_until
from typed_values.numbers import plain
from typed_values.text import parse_line
from vocabularies.languages import sort_key
from vocabularies.scales import Scale


class DependencyForm(forms.Form):
    """The page and the API share this form."""

    def __init__(self, organisation: Organisation, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.sites = sorted(organisation.sites.all(), key=sort_key)
        self.fields["supplier"] = TypedField(
            partial(parse_supplier, organisation=organisation),
            label=_("Supplier"),
            help_text=_("Another operator in this system, by name or code. It is not told."),
        )
        self.fields["service"] = TypedField(
            parse_line, label=_("Service"), help_text=_("What you get from it, such as electricity or water.")
        )
        self.fields["hours"] = TypedField(
            parse_reserve,
            label=_("Hours that you can hold out"),
            help_text=_("On generators, tanks or stocks. Type 0 if you fail at once."),
            required=False,
        )
        choices = [("", _("The whole organisation")), *((site.name, site.name) for site in self.sites)]
        self.fields["site"] = TypedField(
            partial(parse_site, sites=self.sites),
            label=_("Site"),
            help_text=_("Your competent authorities then see its name and position."),
            required=False,
            widget=forms.Select(choices=choices) if self.sites else forms.HiddenInput,
        )

    def refuse_if_stored(self, dependency: Dependency) -> None:
        """Refuses a dependency that is already recorded.

        The API and the spreadsheet import update the stored dependency instead, but on the page that would
        surprise people.
        """
        others = dependency.organisation.dependencies.exclude(pk=dependency.pk)
        if any(key_of(each) == key_of(dependency) for each in others):
            self.add_error("service", _("You have recorded this already. Open it in the list to change it."))

    def filled(self, dependency: Dependency) -> Dependency:
        for name, value in self.cleaned_data.items():
            setattr(dependency, name, value)
        return dependency


def shown_values(dependency: Dependency) -> dict[str, str]:
    return {
        "supplier": dependency.supplier_id,
        "service": dependency.service,
        "hours": "" if dependency.hours is None else plain(dependency.hours),
        "site": dependency.site.name if dependency.site else "",
    }


class WarningForm(forms.Form):
    recipients = TypedField(
        parse_organisations, empty=[], error_messages={"required": _("Choose at least one operator.")}
    )
    text = narrative_field(
        _("Your own words"),
        required=False,
        help_text=_("Advice, or what the centre is doing. Every recipient reads it."),
    )


class AnswerForm(forms.Form):
    answer = TypedField(Scale.of(Answer.choices).parse)

    def __init__(self, organisation: Organisation, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        parse = partial(
            parse_until,
            zone=ZoneInfo(organisation.time_zone),
            now=timezone.now(),
            country=organisation.country,
        )
        self.fields["until"] = TypedField(parse, required=False)

    def clean(self) -> dict[str, Any] | None:
        is_holding_out = self.cleaned_data.get("answer") == Answer.HOLDING_OUT
        if not is_holding_out:
            self.errors.pop("until", None)
            self.cleaned_data["until"] = None
        elif "until" not in self.errors and not self.cleaned_data["until"]:
            self.add_error("until", _("Say until when, such as 18:30 or 6 hours."))
        return self.cleaned_data

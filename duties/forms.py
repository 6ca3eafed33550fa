from datetime import date, datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.forms import TypedField, narrative_field
from accounts.models import Organisation
from coordination.borders import COMMISSION
from duties.models import Means
from duties.summary.periods import Period
from incidents.models import IncidentAccess
from incidents.validation import CLOCK_TOLERANCE
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.countries import parse_country
from typed_values.dates import parse_date
from typed_values.text import fold, parse_line
from typed_values.times import parse_time
from vocabularies.scales import Scale

_MEANS = Scale.of(Means.choices)


def parse_recipient(raw: object) -> str:
    if fold(parse_line(raw)) in (COMMISSION, "european commission"):
        return COMMISSION
    return parse_country(raw)


class NoticeForm(forms.Form):
    """The page and the API share this form."""

    def __init__(self, known: IncidentAccess, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["to"] = TypedField(parse_recipient, widget=forms.HiddenInput)
        self.fields["told"] = TypedField(parse_boolean, empty=True, required=False, widget=forms.HiddenInput)
        self.fields["how"] = TypedField(
            _MEANS.parse,
            empty="",
            label=_("How"),
            widget=forms.Select(choices=[("", _("Not stated")), *Means.choices]),
            required=False,
        )
        self.fields["told_at"] = TypedField(
            partial(_parse_past_time, incident_access=known),
            label=_("When"),
            help_text=_("If you leave this empty, the present time is recorded."),
            required=False,
        )
        self.fields["note"] = narrative_field(
            _("Note"), help_text=_("Who took the notice, or why none is given."), required=False
        )

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("told") is False and self.cleaned_data.get("note") == "":
            self.add_error("note", _("Say why they are not told."))
        return self.cleaned_data


class HoldForm(forms.Form):
    reason = narrative_field(
        _("Why it must be kept"),
        help_text=_("Only your organisation sees this."),
        error_messages={"required": _("Type the reason.")},
    )


class PeriodForm(forms.Form):
    """The period of the summary. By default, it is this year so far."""

    def __init__(self, centre: Organisation, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.zone = ZoneInfo(centre.time_zone)
        parse = partial(parse_date, country=centre.country)
        for name, label in (("from", _("First day")), ("to", _("Last day"))):
            self.fields[name] = TypedField(parse, label=label, required=False)

    def clean(self) -> dict[str, Any] | None:
        if self.errors:
            return self.cleaned_data
        last = self.cleaned_data["to"] or timezone.localdate(timezone=self.zone)
        first = self.cleaned_data["from"] or date(last.year, 1, 1)
        if first > last:
            self.add_error("to", _("The period ends before it starts."))
        self.period = Period(first, last, self.zone)
        return self.cleaned_data


def _parse_past_time(raw: object, incident_access: IncidentAccess) -> datetime:
    centre = incident_access.organisation
    moment = parse_time(raw, ZoneInfo(centre.time_zone), centre.country)
    if moment > timezone.now() + CLOCK_TOLERANCE:
        raise Refused(_("This time lies in the future. Record a notice after you have given it."))
    if moment < min(incident_access.occurred_at, incident_access.first_received_at) - CLOCK_TOLERANCE:
        raise Refused(_("This time lies before the incident."))
    return moment

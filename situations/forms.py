from datetime import datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.directory import parse_organisations
from accounts.forms import TypedField, narrative_field
from accounts.models import Person
from coordination.batches import BATCH_LIMIT
from incidents.access import parse_exercise
from incidents.ids import parse_id, without_letter
from incidents.models import IncidentAccess
from situations.models import EntryKind
from typed_values import Refused
from typed_values.text import parse_line, split_list
from typed_values.times import parse_coming_time


def _title_field(**options: Any) -> TypedField:
    return TypedField(
        parse_line, empty="", label=_("Title"), error_messages={"required": _("Type a title.")}, **options
    )


def _recipients_field(**options: Any) -> TypedField:
    hint = _("Codes or names, with commas between them.")
    return TypedField(parse_organisations, empty=[], label=_("Send to"), help_text=hint, **options)


def _parse_incidents(raw: object, person: Person) -> list[IncidentAccess]:
    """An incident that the centre may not see gets the same message as an incident that does not exist."""
    items = split_list(raw)
    if len(items) > BATCH_LIMIT:
        raise Refused(_("Give from 1 to %(limit)s values.") % {"limit": BATCH_LIMIT})
    ids = [without_letter(parse_id(item)) for item in items]
    found = list(IncidentAccess.objects.filter(organisation=person.employer, incident__in=ids))
    if missing := sorted(set(ids) - {incident_access.incident_id for incident_access in found}):
        raise Refused(_("You have no incident %(id)s.") % {"id": ", ".join(missing[:10])})
    return found


def _incidents_field(person: Person) -> TypedField:
    return TypedField(partial(_parse_incidents, person=person), empty=[], required=False)


class TitleForm(forms.Form):
    title = _title_field()


class NewSituationForm(TitleForm):
    """Checks a new situation that is sent to the API."""

    def __init__(self, person: Person, data: dict[str, Any]) -> None:
        super().__init__(data)
        self.fields["incidents"] = _incidents_field(person)
        self.fields["exercise"] = TypedField(partial(parse_exercise, person), empty="", required=False)


class RegroupForm(forms.Form):
    """Checks the incidents that an API request adds to a situation or removes from it."""

    def __init__(self, person: Person, data: dict[str, Any]) -> None:
        super().__init__(data)
        self.fields |= {"add": _incidents_field(person), "remove": _incidents_field(person)}


class SituationReportForm(forms.Form):
    assessment = narrative_field(
        _("Assessment"),
        help_text=_("How things stand, and what you expect. Say nothing of a restricted incident."),
        error_messages={"required": _("Type your assessment.")},
    )
    actions = narrative_field(
        _("Actions"), help_text=_("What is being done, and what is needed."), required=False
    )
    next_at = TypedField(
        parse_line,
        label=_("Time of the next report"),
        help_text=_("Such as 06:00, or 2026-05-10 06:00."),
        required=False,
    )
    recipients = _recipients_field(required=False)

    def __init__(self, person: Person, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.centre = person.employer

    def clean_next_at(self) -> datetime | None:
        text = self.cleaned_data["next_at"]
        zone = ZoneInfo(self.centre.time_zone)
        try:
            return parse_coming_time(text, zone, timezone.now(), self.centre.country) if text else None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None


class SendForm(forms.Form):
    recipients = _recipients_field(error_messages={"required": _("Name at least one organisation.")})


class EntryForm(forms.Form):
    entry = narrative_field(_("New entry in the log"), error_messages={"required": _("Type the entry.")})
    kind = forms.ChoiceField(choices=EntryKind.choices)


class HandoverForm(forms.Form):
    remarks = narrative_field(_("What else the next shift must know"), required=False)

from collections.abc import Iterator
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.forms.models import ModelChoiceIterator
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.directory import parse_organisations
from accounts.forms import TypedField, narrative_field
from accounts.models import Organisation, Person
from coordination.batches import BATCH_LIMIT
from coordination.models import MessageKind
from coordination.review import colleagues_of
from incidents.ids import parse_id, without_letter
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.numbers import parse_count
from typed_values.times import parse_time
from vocabularies import scales
from vocabularies.languages import sort_key


class AlphabeticalChoices(ModelChoiceIterator):  # type: ignore[type-arg]
    """Lists a model field's choices in the reader's alphabetical order, after the empty choice."""

    def __iter__(self) -> Iterator[Any]:
        choices: list[Any] = list(super().__iter__())
        yield from sorted(choices, key=lambda choice: (choice[0] != "", sort_key(choice[1])))


def _narrative(label: StrOrPromise, missing: StrOrPromise) -> TypedField:
    return narrative_field(label, error_messages={"required": missing})


class NoteForm(forms.Form):
    note = _narrative(_("New note"), _("Type the note."))


class MessageForm(forms.Form):
    message = _narrative(_("Question or advice for the operator"), _("Type the question or advice."))
    kind = forms.ChoiceField(
        choices=[(kind.value, kind.label) for kind in (MessageKind.QUESTION, MessageKind.ADVICE)]
    )


class AnswerForm(forms.Form):
    answer = _narrative(_("Your answer"), _("Type your answer."))


class WaiverForm(forms.Form):
    reason = _narrative(_("Reason, which the operator will see"), _("Type why no detailed report is needed."))


class RulingForm(forms.Form):
    """The page and the API share this form. A fact that is left out stays as it is."""

    def __init__(self, organisation: Organisation, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["aware_at"] = TypedField(
            partial(parse_time, zone=ZoneInfo(organisation.time_zone), country=organisation.country),
            label=_("When the operator learned of the incident"),
            help_text=format_lazy(
                "{} ({})", _("Deadlines that count from this time move with it."), organisation.time_zone
            ),
            required=False,
        )
        for name, label, hint in (
            (
                "significant",
                _("Is the incident significant?"),
                _("If not, no further report or notice is due."),
            ),
            ("cyber", _("Is this a cyber incident?"), ""),
        ):
            yes_or_no = forms.Select(choices=[("true", _("Yes")), ("false", _("No"))])
            self.fields[name] = TypedField(
                parse_boolean, label=label, help_text=hint, required=False, widget=yes_or_no
            )
        self.fields["reason"] = _narrative(_("Reason, which the operator will see"), _("Type the reason."))


class ForwardForm(forms.Form):
    recipients = TypedField(
        parse_organisations,
        label=_("Forward to"),
        help_text=_("Codes or names, with commas between them."),
        error_messages={"required": _("Name at least one organisation.")},
    )
    message = narrative_field(_("Message for them"), required=False)
    # The incident's page has another field of this name.
    message.widget.attrs["id"] = "id_forward_message"


class AssessmentForm(forms.Form):
    """`assessing.assess` checks the values."""

    priority = forms.CharField(
        label=_("Our priority"),
        required=False,
        widget=forms.Select(
            choices=[
                ("", _("As reported")),
                *((level.value, level.label) for level in scales.PRIORITY if level.value != "not_assessed"),
            ]
        ),
    )
    hazard = forms.CharField(
        label=_("The right hazard term"), required=False, widget=forms.TextInput({"list": "hazards"})
    )
    duplicate_of = forms.CharField(
        label=_("Duplicate of"),
        widget=forms.TextInput({"list": "nearby"}),
        required=False,
        help_text=_("An incident's ID. A duplicate is left out of the toll."),
    )


class AssignForm(forms.Form):
    colleague = forms.ModelChoiceField(
        Person.objects.none(), label=_("Assigned to"), required=False, empty_label=_("Nobody")
    )

    def __init__(self, person: Person, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        colleague: Any = self.fields["colleague"]
        colleague.iterator = AlphabeticalChoices
        colleague.queryset = colleagues_of(person)


def _parse_report_list(raw: object) -> dict[str, int]:
    """Returns the highest report number that is given for each incident."""
    advice = _("Give a list of up to %(limit)s reports, each with incident_id and number.") % {
        "limit": BATCH_LIMIT
    }
    if not isinstance(raw, list) or len(raw) > BATCH_LIMIT:
        raise Refused(advice)
    numbers: dict[str, int] = {}
    for item in raw:
        if not isinstance(item, dict) or set(item) != {"incident_id", "number"}:
            raise Refused(advice)
        incident_id = without_letter(parse_id(item["incident_id"]))
        numbers[incident_id] = max(parse_count(item["number"]), numbers.get(incident_id, 0))
    return numbers


class ReportListForm(forms.Form):
    reports = TypedField(_parse_report_list)

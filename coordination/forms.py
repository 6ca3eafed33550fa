from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.directory import parse_organisations
from accounts.forms import TypedField, narrative_field
from accounts.models import Person
from coordination.models import MessageKind
from coordination.review import colleagues_of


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


class ForwardForm(forms.Form):
    recipients = TypedField(
        parse_organisations,
        label=_("Forward to"),
        help_text=_("Codes or names, with commas between them."),
        error_messages={"required": _("Name at least one organisation.")},
    )


class AssignForm(forms.Form):
    colleague = forms.ModelChoiceField(
        Person.objects.none(), label=_("Assigned to"), required=False, empty_label=_("Nobody")
    )

    def __init__(self, person: Person, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["colleague"].queryset = colleagues_of(person)  # type: ignore[attr-defined]

import re
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.editing import ChangesOnlyForm
from accounts.forms import TypedField, narrative_field
from accounts.models import Organisation
from coordination.forms import AlphabeticalChoices
from exercises.evaluation import Outcome
from exercises.models import (
    CorrectiveAction,
    Feedback,
    Objective,
    Observation,
    Overruling,
    Priority,
    Review,
    State,
)
from typed_values import Refused
from typed_values.dates import parse_date
from typed_values.text import parse_line
from typed_values.times import parse_time


class ObservationForm(forms.ModelForm[Observation]):
    text = narrative_field(_("What you observed"))
    went_well = forms.BooleanField(label=_("This went well"), required=False)

    class Meta:
        model = Observation
        fields = ["text", "went_well"]


class TimedObservationForm(ObservationForm):
    """An observation that can also name a time and, in an exercise, an objective."""

    class Meta:
        model = Observation
        fields = ["text", "went_well", "objective", "observed_at"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        exercise = self.instance.exercise
        hint = (
            _("A time on the exercise's clock, such as +0:25. While it runs, empty means now.")
            if exercise
            else ""
        )
        self.fields["observed_at"] = TypedField(
            self._parse_time, required=False, label=_("When"), help_text=hint
        )
        if exercise:
            self.fields["objective"] = forms.ModelChoiceField(
                exercise.scenario.objectives.all(), label=_("Objective"), required=False, empty_label=""
            )
        else:
            del self.fields["objective"]

    def clean_observed_at(self) -> datetime | None:
        observed_at: datetime | None = self.cleaned_data["observed_at"]
        is_running = self.instance.exercise is not None and self.instance.exercise.state == State.RUNNING
        if not observed_at and is_running:
            return timezone.now()
        return observed_at

    def _parse_time(self, raw: object) -> datetime:
        exercise = self.instance.exercise
        text = parse_line(raw)
        on_clock = re.fullmatch(r"\+? ?([0-9]{1,3}):([0-5][0-9])", text)
        if not (exercise and on_clock):
            return parse_time(text, ZoneInfo(timezone.get_current_timezone_name()))
        moment = exercise.moment_of(timedelta(hours=int(on_clock[1]), minutes=int(on_clock[2])))
        if moment is None:
            raise Refused(_("The exercise's clock has not shown this time."))
        return moment


class JudgementForm(ChangesOnlyForm[Objective]):
    was_met = forms.TypedChoiceField(
        label=_("Result"),
        choices=[(True, _("Met")), (False, _("Missed"))],
        coerce=lambda text: text == "True",
    )
    judgement = narrative_field(_("Why"), required=False)

    class Meta:
        model = Objective
        fields = ["was_met", "judgement"]


class OverrulingForm(forms.ModelForm[Overruling]):
    outcome = forms.ChoiceField(
        label=_("Result"),
        choices=[
            *((each.value, each.label) for each in Outcome if each != Outcome.OPEN),
            ("measured", _("As it was measured")),
        ],
    )
    reason = narrative_field(_("Why"), help_text=_("The after-action report shows this, with your name."))

    class Meta:
        model = Overruling
        fields = ["outcome", "reason"]

    def clean_outcome(self) -> str:
        return "" if self.cleaned_data["outcome"] == "measured" else str(self.cleaned_data["outcome"])


class ActionForm(forms.ModelForm[CorrectiveAction]):
    text = narrative_field(_("What must be done"))
    priority = forms.TypedChoiceField(
        label=_("Priority"), choices=Priority.choices, coerce=int, required=False
    )
    organisation = forms.ModelChoiceField(
        Organisation.objects.none(), label=_("Organisation"), empty_label=None
    )
    owner = TypedField(parse_line, label=_("Owner"), help_text=_("A name or a position."))
    due_on = TypedField(parse_date, label=_("By when"), help_text=_("Such as 2026-05-10."))

    class Meta:
        model = CorrectiveAction
        fields = ["text", "priority", "organisation", "owner", "due_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        exercise = self.instance.exercise
        review = self.instance.review
        codes = [review.organisation_id] if review else []
        if exercise:
            codes = [exercise.organiser_id, *(each.pk for each in exercise.participants.all())]
        choice: Any = self.fields["organisation"]
        choice.iterator = AlphabeticalChoices
        choice.queryset = Organisation.objects.filter(pk__in=codes)

    def clean_priority(self) -> object:
        return self.cleaned_data["priority"] or Priority.MEDIUM


class ReviewForm(ChangesOnlyForm[Review]):
    preparation = narrative_field(
        _("Preparation"),
        required=False,
        help_text=_("How people were prepared: plans, training and meetings."),
    )
    resources = narrative_field(
        _("Resources used"), required=False, help_text=_("People, rooms, equipment and cost.")
    )
    conclusion = narrative_field(
        _("Conclusion"), required=False, help_text=_("What you learned, and what comes next.")
    )

    class Meta:
        model = Review
        fields = ["preparation", "resources", "conclusion"]


class FeedbackForm(forms.ModelForm[Feedback]):
    went_well = narrative_field(_("What went well?"), required=False)
    to_improve = narrative_field(_("What should change?"), required=False)
    lead = _("The after-action report shows this with your organisation's name, but not with yours.")

    class Meta:
        model = Feedback
        fields = ["went_well", "to_improve"]

    def clean(self) -> dict[str, Any]:
        if not self.errors and not any(self.cleaned_data.values()):
            self.add_error(None, _("Answer at least one question."))
        return self.cleaned_data

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.directory import parse_organisations
from accounts.editing import ChangesOnly, ChangesOnlyForm
from accounts.forms import TypedField, narrative_field
from accounts.models import Kind, Organisation, Person
from exercises import scenarios
from exercises.access import library_of
from exercises.models import CorrectiveAction, Inject, Method, Objective, Observation, Scenario, Task
from typed_values import Refused
from typed_values.dates import parse_date
from typed_values.text import parse_line, quoted, split_list
from vocabularies.scales import REPORT_TYPE

_AUDIENCE_HELP = _("everyone, operators, authorities, or codes with commas between them.")


def parse_participants(raw: object, organiser: Organisation) -> list[str]:
    codes = parse_organisations(raw)
    kinds = set(Organisation.objects.filter(pk__in=codes).values_list("kind", flat=True))
    if Kind.OPERATOR not in kinds:
        raise Refused(_("Name at least one operator, to file the reports."))
    # Someone must receive them.
    return codes if Kind.AUTHORITY in kinds else [*codes, organiser.code]


def scenario_documents(person: Person) -> dict[str, scenarios.Document]:
    return scenarios.shipped() | {str(each.pk): scenarios.as_document(each) for each in library_of(person)}


class PlanForm(ChangesOnly, forms.Form):
    title = TypedField(parse_line, label=_("Name"))
    aim = narrative_field(_("Aim"), help_text=_("What you want to learn or improve."))
    method = forms.ChoiceField(label=_("Method"), choices=Method.choices, initial=Method.FUNCTIONAL)
    scenario = forms.ChoiceField(
        label=_("Scenario"), help_text=_("The exercise gets a copy, which you can then adapt.")
    )
    participants = TypedField(
        split_list,
        label=_("Participating organisations"),
        help_text=_("Codes or names, with commas between them."),
    )
    controllers = TypedField(
        split_list,
        empty=[],
        required=False,
        label=_("Other controllers"),
        help_text=_("Email addresses. They run the exercise with you, and see the whole scenario."),
    )
    evaluators = TypedField(
        split_list,
        empty=[],
        required=False,
        label=_("Evaluators"),
        help_text=_("Email addresses. They see the whole scenario, and note what they observe."),
    )

    def __init__(
        self, person: Person, organiser: Organisation, *args: Any, is_new: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.organiser = organiser
        self.documents = scenario_documents(person) if is_new else {}
        scenario: Any = self.fields["scenario"] if is_new else self.fields.pop("scenario")
        scenario.choices = [(key, document["title"]) for key, document in self.documents.items()]

    def shown_input(self) -> str:
        return "" if "scenario" in self.fields else super().shown_input()

    def clean_participants(self) -> object:
        return TypedField(lambda raw: parse_participants(raw, self.organiser)).clean(
            self.cleaned_data["participants"]
        )

    def clean_controllers(self) -> list[Person]:
        return self._people("controllers")

    def clean_evaluators(self) -> list[Person]:
        return self._people("evaluators")

    def _people(self, name: str) -> list[Person]:
        codes, people = [self.organiser.code, *self.cleaned_data.get("participants", [])], []
        for email in self.cleaned_data[name]:
            person = Person.objects.active(email)
            if person is None or person.organisation_id not in codes:
                message = _("%(typed)s is not someone at the organiser or at a participant.")
                raise forms.ValidationError(message % {"typed": quoted(email)})
            people.append(person)
        return people


class ScenarioForm(ChangesOnlyForm[Scenario]):
    title = TypedField(parse_line, label=_("Title"))
    summary = narrative_field(
        _("Summary"), required=False, help_text=_("For the staff and the after-action report.")
    )

    class Meta:
        model = Scenario
        fields = ["title", "summary"]


class AddressedForm(ChangesOnlyForm[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["audience"] = ", ".join(self.instance.audience or ["operators"])


class InjectForm(AddressedForm):
    title = TypedField(parse_line, label=_("Title"))
    text = narrative_field(_("The news, as the players get it"))
    audience = TypedField(scenarios.parse_audience, label=_("Who gets it"), help_text=_AUDIENCE_HELP)
    minutes = TypedField(
        scenarios.parse_minutes,
        required=False,
        label=_("Minutes from the start"),
        help_text=_("Leave it empty for a spare that a controller releases."),
    )

    class Meta:
        model = Inject
        fields = ["title", "text", "audience", "minutes"]

    def clean_minutes(self) -> int | None:
        minutes: int | None = self.cleaned_data["minutes"]
        exercise = getattr(self.instance.scenario, "exercise", None)
        if (
            exercise
            and exercise.clock
            and minutes is not None
            and minutes * 60 <= exercise.elapsed().total_seconds()
        ):
            raise forms.ValidationError(
                _("That time has passed. Leave it empty, and release the inject yourself.")
            )
        return minutes


class ObjectiveForm(AddressedForm):
    text = TypedField(parse_line, label=_("Objective"))
    audience = TypedField(scenarios.parse_audience, label=_("Who must do it"), help_text=_AUDIENCE_HELP)
    task = forms.ChoiceField(
        label=_("What they must do"),
        choices=Task.choices,
        help_text=_("The three below are for filing and acknowledging."),
    )
    report_type = forms.ChoiceField(
        label=_("Type of report"),
        choices=[("", ""), *((each.value, each.label) for each in REPORT_TYPE)],
        required=False,
    )
    after = forms.ModelChoiceField(
        Inject.objects.none(), label=_("After the inject"), required=False, empty_label=""
    )
    within_minutes = TypedField(scenarios.parse_minutes, required=False, label=_("Within minutes"))

    class Meta:
        model = Objective
        fields = ["text", "audience", "task", "report_type", "after", "within_minutes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        after: Any = self.fields["after"]
        after.queryset = self.instance.scenario.injects.all()

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("task") == Task.JUDGED:
            return data | {"report_type": "", "after": None, "within_minutes": None}
        for name in ("report_type", "after", "within_minutes"):
            if data.get(name) in (None, "") and name not in self.errors:
                self.add_error(name, _("This is needed to measure the objective."))
        return data


class ObservationForm(forms.ModelForm[Observation]):
    text = narrative_field(_("What you observed"))
    went_well = forms.BooleanField(label=_("This went well"), required=False)

    class Meta:
        model = Observation
        fields = ["text", "went_well"]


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


class ActionForm(forms.ModelForm[CorrectiveAction]):
    text = narrative_field(_("What must be done"))
    organisation = forms.ModelChoiceField(
        Organisation.objects.none(), label=_("Organisation"), empty_label=None
    )
    owner = TypedField(parse_line, label=_("Owner"), help_text=_("A name or a position."))
    due_on = TypedField(parse_date, label=_("By when"), help_text=_("Such as 2026-05-10."))

    class Meta:
        model = CorrectiveAction
        fields = ["text", "organisation", "owner", "due_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        exercise = self.instance.exercise
        choice: Any = self.fields["organisation"]
        choice.queryset = Organisation.objects.filter(
            pk__in=[exercise.organiser_id, *(each.pk for each in exercise.participants.all())]
        )

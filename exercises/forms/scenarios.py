from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.editing import ChangesOnlyForm
from accounts.forms import TypedField, narrative_field
from accounts.models import Person
from exercises import content, scenarios
from exercises.models import Inject, Objective, Scenario, Task
from exercises.models.scenarios import translated
from exercises.places import format_place, parse_place
from exercises.roles import PREFIX, ROLES, parse_audience, roles_in
from typed_values.text import parse_line, quoted, split_list

_AUDIENCE_HELP = _("everyone, operators, authorities, or codes with commas between them.")


class _TranslatedForm(ChangesOnlyForm[Any]):
    """Shows a shipped text in the editor's language.

    A text that is left unchanged keeps all its translations.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._stored = {
            name: self.initial[name] for name in ("title", "summary", "text") if self.initial.get(name)
        }
        self.initial = {**self.initial, **{name: translated(text) for name, text in self._stored.items()}}

    def clean(self) -> dict[str, Any]:
        for name, stored in self._stored.items():
            if self.cleaned_data.get(name) == self.fields[name].to_python(translated(stored)):
                self.cleaned_data[name] = stored
        return self.cleaned_data


class ScenarioForm(ChangesOnlyForm[Scenario]):
    title = TypedField(parse_line, label=_("Title"))
    summary = narrative_field(
        _("Summary"),
        required=False,
        help_text=_("For the controllers, the evaluators and the after-action report."),
    )

    class Meta:
        model = Scenario
        fields = ["title", "summary"]


class ScenarioSettingsForm(_TranslatedForm, ScenarioForm):
    """Edits a scenario's title, summary and place, and who may see it."""

    keepers = TypedField(
        split_list,
        empty=[],
        required=False,
        label=_("Keep it from the players"),
        help_text=_(
            "The email addresses of the reviewers who may see it, yours too. Leave it empty to let all of them."
        ),
    )

    def __init__(self, *args: Any, editor: Person | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        scenario = self.instance
        self.editor = editor
        exercise = getattr(scenario, "exercise", None)
        # The place is fixed once the exercise has started. By moving it, controllers and evaluators could
        # find out where a report puts the incident.
        if not (exercise and exercise.clock):
            self.initial["place"] = format_place(scenario.place)
            self.fields["place"] = TypedField(
                partial(parse_place, country=scenario.owner.country),
                required=False,
                label=_("Place"),
                help_text=_(
                    "A town, or a latitude and longitude. In an inject, {place} and {position} stand for it."
                ),
            )
        if exercise:
            del self.fields["keepers"]
        elif scenario.pk:
            keepers = scenario.keepers.filter(is_active=True, organisation=scenario.owner_id, role="reviewer")
            self.initial["keepers"] = ", ".join(each.email for each in keepers)

    def clean_keepers(self) -> list[Person]:
        keepers = []
        for email in self.cleaned_data["keepers"]:
            person = Person.objects.active(email)
            if person is None or person.organisation_id != self.instance.owner_id or not person.is_reviewer:
                raise forms.ValidationError(
                    _("%(typed)s is not one of your reviewers.") % {"typed": quoted(email)}
                )
            keepers.append(person)
        if keepers and self.editor:
            keepers.append(self.editor)
        return keepers

    def clean_place(self) -> object:
        is_needed = self.instance.pk and any(
            "within_km" in each.content for each in self.instance.objectives.all()
        )
        if is_needed and not self.cleaned_data["place"]:
            raise forms.ValidationError(_("This is needed to measure the objective."))
        return self.cleaned_data["place"]

    def save(self, commit: bool = True) -> Any:
        self.instance.place = self.cleaned_data.get("place", self.instance.place)
        scenario = super().save(commit)
        if commit and "keepers" in self.fields:
            scenario.keepers.set(self.cleaned_data["keepers"])
        return scenario


class AddressedForm(_TranslatedForm):
    roles = forms.MultipleChoiceField(
        label=_("For these roles"),
        choices=list(ROLES.items()),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    audience = TypedField(
        parse_audience, empty=[], required=False, label=_("Or for these"), help_text=_AUDIENCE_HELP
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        audience = self.instance.audience or []
        if not audience and not self.instance.scenario.roles:
            audience = ["operators"]
        self.initial["roles"] = roles_in(audience)
        self.initial["audience"] = ", ".join(each for each in audience if not each.startswith(PREFIX))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        rows = type(self.instance).objects.filter(scenario=self.instance.scenario)
        if self.instance.pk is None and rows.count() >= scenarios.ITEM_LIMIT:
            self.add_error(
                None, _("A scenario can have %(limit)s of these.") % {"limit": scenarios.ITEM_LIMIT}
            )
        if "audience" in data:
            roles = [PREFIX + role for role in data.get("roles", [])]
            data["audience"] = list(dict.fromkeys([*roles, *data["audience"]]))
            if not data["audience"]:
                self.add_error("audience", _("Tick a role, or say who else it is for."))
        return data


class InjectForm(AddressedForm):
    title = TypedField(parse_line, label=_("Title"))
    text = narrative_field(_("The news, as the players get it"))
    minutes = TypedField(
        scenarios.parse_minutes,
        required=False,
        label=_("Minutes from the start"),
        help_text=_("Leave it empty for a spare that a controller releases."),
    )
    field_order = ["title", "text", "roles", "audience", "minutes"]

    class Meta:
        model = Inject
        fields = ["title", "text", "audience", "minutes"]

    def clean_minutes(self) -> int | None:
        minutes: int | None = self.cleaned_data["minutes"]
        exercise = getattr(self.instance.scenario, "exercise", None)
        if exercise is None or not exercise.clock or minutes is None:
            return minutes
        if minutes * 60 <= exercise.scenario_time().total_seconds():
            raise forms.ValidationError(
                _("That time has passed. Leave it empty, and release the inject yourself.")
            )
        return minutes


class ObjectiveForm(AddressedForm):
    text = TypedField(parse_line, label=_("Objective"))
    task = forms.ChoiceField(label=_("What they must do"), choices=Task.choices)
    report_type = forms.ChoiceField(
        label=_("Type of report"),
        choices=[("", ""), *((each.value, each.label) for each in scenarios.REPORT_TYPES)],
        required=False,
    )
    after = forms.ModelChoiceField(
        Inject.objects.none(), label=_("After the inject"), required=False, empty_label=""
    )
    within_minutes = TypedField(
        scenarios.parse_minutes,
        required=False,
        label=_("Within minutes"),
        help_text=_("From the inject. For acknowledging, from when the report arrives."),
    )
    triage = forms.BooleanField(label=_("New triage counts"), required=False)
    new_users = forms.BooleanField(label=_("A new number of users affected"), required=False)
    recipients = TypedField(
        parse_audience,
        required=False,
        label=_("These recipients"),
        help_text=_("Codes, or roles such as role:fire_control, with commas between them."),
    )
    severity = forms.ChoiceField(
        label=_("At least this severity"),
        choices=[("", ""), *((each.value, each.label) for each in content.SEVERITY)],
        required=False,
    )
    within_km = TypedField(
        content.parse_kilometres, required=False, label=_("A position within so many kilometres of the place")
    )
    field_order = ["text", "roles", "audience"]
    folded = tuple(content.PARSERS)
    fold_title = _("What the filed report must hold")

    class Meta:
        model = Objective
        fields = ["text", "audience", "task", "report_type", "after", "within_minutes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        after: Any = self.fields["after"]
        after.queryset = self.instance.scenario.injects.all()
        self.initial = {
            **self.initial,
            **self.instance.content,
            "recipients": ", ".join(self.instance.content.get("recipients", [])),
        }

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        task = data.get("task", "")
        needed = scenarios.needed_for(task)
        for name in needed:
            if data.get(name) in (None, "") and name not in self.errors:
                self.add_error(name, _("This is needed to measure the objective."))
        if "report_type" not in needed:
            data["report_type"] = ""
        if task == Task.JUDGED:
            data |= {"after": None, "within_minutes": None}
        asked = {key: data[key] for key in content.PARSERS if data.get(key)}
        if fault := scenarios.why_not_content(task, asked, self.instance.scenario):
            self.add_error(None, fault)
        elif self._would_probe_reports(asked):
            self.add_error(
                None,
                _(
                    "That inject is out, so what the report must hold can no longer change. Overrule the result."
                ),
            )
        self.instance.content = asked
        return data

    def _would_probe_reports(self, asked: dict[str, Any]) -> bool:
        """Whether this changes a check on content after its inject was released.

        By changing the check again and again, controllers and evaluators could work out what a report says.
        """
        objective = self.instance
        after = self.cleaned_data.get("after")
        was_judging = objective.content and objective.after and objective.after.released_at
        will_judge = asked and after and after.released_at
        if not was_judging and not will_judge:
            return False
        old_check = (objective.after, objective.audience, objective.content)
        new_check = (after, self.cleaned_data.get("audience"), asked)
        return old_check != new_check

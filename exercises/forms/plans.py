from datetime import datetime, time
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.directory import parse_organisations
from accounts.editing import ChangesOnly
from accounts.forms import TypedField, narrative_field
from accounts.models import Kind, Organisation, Person
from exercises import scenarios
from exercises.access import library_of
from exercises.models import Exercise, Method
from exercises.models.scenarios import translated
from exercises.places import parse_place
from exercises.roles import ROLES
from typed_values import Refused
from typed_values.dates import parse_date
from typed_values.numbers import parse_count
from typed_values.text import parse_line, quoted, split_list
from typed_values.times import parse_time
from vocabularies.languages import sort_key


def parse_participants(raw: object, organiser: Organisation) -> list[str]:
    codes = parse_organisations(raw)
    kinds = set(Organisation.objects.filter(pk__in=codes).values_list("kind", flat=True))
    if Kind.OPERATOR not in kinds:
        raise Refused(_("Name at least one operator, to file the reports."))
    # Someone must receive the reports, so the organiser takes part if no other authority does.
    return codes if Kind.AUTHORITY in kinds else [*codes, organiser.code]


SPEEDS = (1, 2, 4, 6, 12)
# These fields of a plan are optional. The page shows them in a collapsed section.
DETAILS = ("planned_at", "briefing", "safety_notes", "stop_word", "speed")


def parse_speed(raw: object) -> int:
    speed = parse_count(raw)
    if speed not in SPEEDS:
        raise Refused(_("Give one of these: %(values)s.") % {"values": ", ".join(map(str, SPEEDS))})
    return speed


def parse_planned_time(raw: object, organiser: Organisation) -> datetime:
    """A date alone stands for the start of that day."""
    zone = ZoneInfo(organiser.time_zone)
    try:
        return datetime.combine(parse_date(raw, organiser.country), time(), zone)
    except Refused:
        return parse_time(raw, zone, organiser.country)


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
    briefing = narrative_field(
        _("Briefing"), required=False, help_text=_("The players read this before the start.")
    )
    safety_notes = narrative_field(_("Safety notes"), required=False)
    stop_word = TypedField(
        parse_line,
        empty="",
        required=False,
        label=_("Stop word"),
        help_text=_("Anyone who says it ends the play, for a real emergency."),
    )
    speed = TypedField(
        parse_speed,
        empty=1,
        required=False,
        label=_("Speed of the clock"),
        help_text=_("For a tabletop. News comes sooner, but objectives are still measured in real minutes."),
        widget=forms.Select(choices=[(speed, f"{speed} ×") for speed in SPEEDS]),
    )

    def __init__(
        self, person: Person, organiser: Organisation, *args: Any, is_new: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.organiser = organiser
        self.documents = scenario_documents(person) if is_new else {}
        if is_new:
            scenario: Any = self.fields["scenario"]
            scenario.choices = [(key, translated(each["title"])) for key, each in self.documents.items()]
        else:
            del self.fields["scenario"]
        self.fields["place"] = TypedField(
            partial(parse_place, country=organiser.country),
            required=False,
            label=_("Place"),
            help_text=_(
                "A town, or a latitude and longitude. If you leave this empty, the scenario keeps its own."
            ),
        )
        self.fields["planned_at"] = TypedField(
            partial(parse_planned_time, organiser=organiser), required=False, label=_("Planned date and time")
        )
        self.order_fields(
            [
                "title",
                "aim",
                "method",
                "scenario",
                "place",
                "participants",
                "controllers",
                "evaluators",
                *DETAILS,
            ]
        )
        self.folded = DETAILS
        self.fold_title = _("Date, briefing and clock")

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
        codes = [self.organiser.code, *self.cleaned_data.get("participants", [])]
        people = []
        for email in self.cleaned_data[name]:
            person = Person.objects.active(email)
            if person is None or person.organisation_id not in codes:
                message = _("%(typed)s is not someone at the organiser or at a participant.")
                raise forms.ValidationError(message % {"typed": quoted(email)})
            people.append(person)
        return people


class RolesForm(ChangesOnly, forms.Form):
    def __init__(self, exercise: Exercise, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = exercise.roles
        choices = [(each.code, each.name) for each in sorted(exercise.participants.all(), key=sort_key)]
        for role in exercise.scenario.roles:
            self.fields[role] = forms.MultipleChoiceField(
                label=ROLES[role], choices=choices, required=False, widget=forms.CheckboxSelectMultiple
            )

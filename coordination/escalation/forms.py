from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import TypedField
from accounts.models import Organisation
from coordination.escalation import ladders
from coordination.escalation.ladders import COLLEAGUE, DAY, LEAST_REPEAT, MOST_STEPS, ON_CALL
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.numbers import plain
from typed_values.text import parse_line, split_list
from vocabularies.languages import sort_key


class LadderBody(forms.Form):
    """Checks a ladder that is sent to the API."""

    repeat_seconds = TypedField(partial(ladders.parse_seconds, least=LEAST_REPEAT), required=False)
    all_reports = TypedField(parse_boolean, required=False)
    receipts = TypedField(parse_boolean, required=False)

    def __init__(self, organisation: Organisation, data: dict[str, Any]) -> None:
        super().__init__(data)
        parse = partial(ladders.parse_steps, organisation=organisation)
        # An empty list removes the ladder, so leaving out `steps` must not count as an empty list.
        self.fields["steps"] = TypedField(parse, empty=[], required=data.get("steps") != [])


def _parse_minutes(raw: object, least: int = 0) -> int:
    """Parses a number of minutes and returns it in seconds."""
    refusal = Refused(_("Type a number of minutes from %(least)s to 1440.") % {"least": least // 60})
    try:
        seconds = round(Decimal(parse_line(raw).replace(",", ".").removesuffix("min").strip()[:12]) * 60)
    except (ArithmeticError, ValueError):
        raise refusal from None
    if not least <= seconds <= DAY:
        raise refusal
    return seconds


def _in_minutes(seconds: int) -> str:
    return plain(round(seconds / 60, 2))


class LadderForm(forms.Form):
    """Shows the ladder's steps, followed by empty steps that can be filled in."""

    repeat_seconds = TypedField(
        partial(_parse_minutes, least=LEAST_REPEAT),
        label=_("Minutes between repeats of the last step"),
        help_text=_("It repeats until someone acknowledges, for at most a day."),
    )
    all_reports = forms.BooleanField(
        label=_("Use it for every report, not only pressing ones"), required=False
    )
    receipts = forms.BooleanField(
        label=_("Email us a receipt of each report, and of each acknowledgement"), required=False
    )

    def __init__(self, organisation: Organisation, shown: dict[str, Any], data: Any = None) -> None:
        super().__init__(data, initial=shown | {"repeat_seconds": _in_minutes(shown["repeat_seconds"])})
        self.organisation = organisation
        if not organisation.is_operator:
            del self.fields["receipts"]
        choices: list[tuple[str, Any]] = [(ON_CALL, _("Whoever is on call"))]
        for colleague in sorted(organisation.people.filter(is_active=True), key=sort_key):
            choices.append((f"{COLLEAGUE}{colleague.email}", colleague.name))
        posted_steps = sum(f"minutes-{index}" in (data or {}) for index in range(MOST_STEPS))
        self.step_count = min(max(len(shown["steps"]) + 1, 3, posted_steps), MOST_STEPS)
        for index in range(self.step_count):
            stored = shown["steps"][index] if index < len(shown["steps"]) else None
            self._add_step(index, stored, choices)

    def steps(self) -> Iterator[tuple[forms.BoundField, ...]]:
        for index in range(self.step_count):
            yield tuple(self[f"{name}-{index}"] for name in ("minutes", "people", "others"))

    def clean(self) -> dict[str, Any]:
        """Returns the values of a ladder, with the steps in order of time."""
        values = self.cleaned_data
        steps = []
        for index in range(self.step_count):
            seconds = values.pop(f"minutes-{index}", None)
            entries = [*values.pop(f"people-{index}", []), *values.pop(f"others-{index}", [])]
            has_errors = any(f"{name}-{index}" in self.errors for name in ("minutes", "people", "others"))
            if has_errors or not entries:
                continue
            if seconds is None:
                self.add_error(f"minutes-{index}", _("Type the minutes. 0 means at once."))
                continue
            try:
                steps.append(ladders.parse_step({"after_seconds": seconds, "to": entries}, self.organisation))
            except Refused as refusal:
                self.add_error(f"others-{index}", str(refusal))
        return values | {"steps": sorted(steps, key=lambda step: step["after_seconds"])}

    def _add_step(self, index: int, stored: dict[str, Any] | None, choices: list[tuple[str, Any]]) -> None:
        entries = stored["to"] if stored else []
        self.fields[f"minutes-{index}"] = TypedField(
            _parse_minutes,
            label=_("Minutes after the report arrived"),
            required=False,
            initial=_in_minutes(stored["after_seconds"]) if stored else "",
        )
        self.fields[f"people-{index}"] = forms.MultipleChoiceField(
            label=_("Colleagues, by SMS and email"),
            choices=choices,
            widget=forms.CheckboxSelectMultiple,
            required=False,
            initial=[entry for entry in entries if entry in dict(choices)],
        )
        self.fields[f"others-{index}"] = TypedField(
            split_list,
            empty=[],
            label=_("Telephone numbers and email addresses, with commas between them"),
            required=False,
            initial=", ".join(entry for entry in entries if entry not in dict(choices)),
        )

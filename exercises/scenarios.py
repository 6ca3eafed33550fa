"""A scenario as a JSON document, which is the form in which it is shipped, exported, imported and copied."""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Organisation
from exercises.content import PARSERS
from exercises.models import ANY_REPORT, Inject, Objective, Scenario, Task
from exercises.places import Place
from exercises.roles import parse_audience as parse_audience
from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude
from typed_values.numbers import parse_count
from typed_values.text import is_blank, parse_json_file, parse_line, parse_narrative, quoted
from vocabularies.languages import labelled
from vocabularies.scales import REPORT_TYPE, Level, Scale

Document = dict[str, Any]
Value = TypeVar("Value")

ITEM_LIMIT = 200
LONGEST_MINUTES = 14 * 24 * 60
TASKS = Scale.of(Task.choices)
REPORT_TYPES = Scale(*REPORT_TYPE, Level(ANY_REPORT, gettext_lazy("Any report")))


def shipped() -> dict[str, Document]:
    folder = settings.CWA_RESOURCE_DIR / "fixtures" / "scenarios"
    return {path.stem: json.loads(path.read_bytes()) for path in sorted(folder.glob("*.json"))}


def parse_minutes(raw: object) -> int:
    minutes = parse_count(raw)
    if minutes > LONGEST_MINUTES:
        raise Refused(_("Give at most %(limit)s minutes, which is two weeks.") % {"limit": LONGEST_MINUTES})
    return minutes


def as_document(scenario: Scenario) -> Document:
    injects = list(scenario.injects.all())
    numbers = {inject.pk: number for number, inject in enumerate(injects, start=1)}
    objectives = []
    for objective in scenario.objectives.all():
        entry: Document = {
            "text": objective.text,
            "who": objective.audience,
            "task": objective.task,
            "report_type": objective.report_type or None,
            "after_inject": numbers.get(objective.after_id or 0),
            "within_minutes": objective.within_minutes,
        }
        if objective.content:
            entry["content"] = objective.content
        objectives.append(entry)
    document: Document = {"title": scenario.title, "summary": scenario.summary}
    if scenario.place:
        document["place"] = scenario.place
    document["injects"] = [
        {"minutes": each.minutes, "to": each.audience, "title": each.title, "text": each.text}
        for each in injects
    ]
    document["objectives"] = objectives
    return document


def import_file(content: bytes, owner: Organisation) -> Scenario:
    return create_scenario(parse_json_file(content), owner)


@transaction.atomic
def create_scenario(document: object, owner: Organisation) -> Scenario:
    """Stores the scenario.

    If the document has a fault, it stores nothing and raises Refused, which says where the fault is and what
    it is.
    """
    top = _Part(document, _("The scenario"), ("title", "summary", "place", "injects", "objectives"))
    scenario = Scenario.objects.create(
        owner=owner,
        title=top.need("title", parse_line),
        summary=top.get("summary", parse_narrative) or "",
        place=_place(top),
    )
    injects = [
        Inject.objects.create(
            scenario=scenario,
            minutes=part.get("minutes", parse_minutes),
            audience=part.need("to", parse_audience),
            title=part.need("title", parse_line),
            text=part.need("text", parse_narrative),
        )
        for part in top.parts("injects", _("Inject %(number)s"), ("minutes", "to", "title", "text"))
    ]
    keys = ("text", "who", "task", "report_type", "after_inject", "within_minutes", "content")
    for part in top.parts("objectives", _("Objective %(number)s"), keys):
        _objective(part, scenario, injects).save()
    return scenario


def _objective(part: "_Part", scenario: Scenario, injects: list[Inject]) -> Objective:
    def inject_numbered(raw: object) -> Inject:
        number = parse_count(raw)
        if not 1 <= number <= len(injects):
            raise Refused(_("There is no inject %(number)s.") % {"number": number})
        return injects[number - 1]

    objective = Objective(
        scenario=scenario,
        text=part.need("text", parse_line),
        audience=part.need("who", parse_audience),
        task=part.need("task", TASKS.parse),
    )
    needed = needed_for(objective.task)
    if "report_type" in needed:
        objective.report_type = part.need("report_type", REPORT_TYPES.parse)
    if "within_minutes" in needed:
        if "after" in needed:
            objective.after = part.need("after_inject", inject_numbered)
        else:
            objective.after = part.get("after_inject", inject_numbered)
        objective.within_minutes = part.need("within_minutes", parse_minutes)
    if asked := part.part("content", tuple(PARSERS)):
        given = {key: asked.get(key, parse) for key, parse in PARSERS.items()}
        objective.content = {key: value for key, value in given.items() if value}
        if fault := why_not_content(objective.task, objective.content, scenario):
            raise Refused(labelled(asked.place, fault))
    return objective


def needed_for(task: str) -> tuple[str, ...]:
    """The fields without which an objective of this task cannot be measured."""
    needed: dict[str, tuple[str, ...]] = {
        Task.JUDGED: (),
        Task.FILE: ("report_type", "after", "within_minutes"),
        Task.ACKNOWLEDGE: ("report_type", "within_minutes"),
    }
    return needed.get(task, ("after", "within_minutes"))


def why_not_content(task: str, content: Mapping[str, object], scenario: Scenario) -> str | None:
    if content and task != Task.FILE:
        return _("Only an objective to file a report can ask for content.")
    if "within_km" in content and not scenario.place:
        return _("Give the scenario a place first.")
    return None


def _place(top: "_Part") -> Place | None:
    part = top.part("place", ("name", "latitude", "longitude"))
    if part is None:
        return None
    return Place(
        name=part.need("name", parse_line),
        latitude=part.need("latitude", parse_latitude),
        longitude=part.need("longitude", parse_longitude),
    )


class _Part:
    """One JSON object of the document. `place` says where it is in the document, for error messages."""

    def __init__(self, raw: object, place: str, keys: tuple[str, ...]) -> None:
        advice = _("Give an object with these keys: %(keys)s.") % {"keys": ", ".join(keys)}
        if not isinstance(raw, Mapping):
            raise Refused(labelled(place, advice))
        for key in raw:
            if key not in keys:
                raise Refused(labelled(place, labelled(quoted(key), advice)))
        self.raw = raw
        self.place = place

    def get(self, key: str, parse: Callable[[object], Value]) -> Value | None:
        return None if is_blank(self.raw.get(key)) else self.need(key, parse)

    def need(self, key: str, parse: Callable[[object], Value]) -> Value:
        try:
            if is_blank(self.raw.get(key)):
                raise Refused(_("This must be filled in."))
            return parse(self.raw[key])
        except Refused as refusal:
            raise Refused(labelled(f"{self.place}, {key}", refusal)) from None

    def part(self, key: str, keys: tuple[str, ...]) -> "_Part | None":
        return None if self.raw.get(key) is None else _Part(self.raw[key], f"{self.place}, {key}", keys)

    def parts(self, key: str, place: str, keys: tuple[str, ...]) -> list["_Part"]:
        items = self.raw.get(key) or []
        if not isinstance(items, list) or len(items) > ITEM_LIMIT:
            advice = _("Give a list of up to %(limit)s.") % {"limit": ITEM_LIMIT}
            raise Refused(labelled(f"{self.place}, {key}", advice))
        return [_Part(item, place % {"number": number}, keys) for number, item in enumerate(items, start=1)]

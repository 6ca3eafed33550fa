from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_stubs_ext import StrOrPromise

from coordination.filters import FILTERS, Selection
from coordination.views.memory import remembered
from typed_values.text import fold
from vocabularies.languages import current_language
from vocabularies.models import Sector


@dataclass(frozen=True)
class Control:
    name: str
    label: StrOrPromise
    texts: list[str]
    options: list[tuple[str, StrOrPromise]]
    errors: list[str]

    @property
    def shown(self) -> str:
        labels = dict(self.options)
        return ", ".join(str(labels.get(text, text)) for text in self.texts)


def render_selection(
    request: HttpRequest, template: str, selection: Selection, context: Mapping[str, object]
) -> HttpResponse:
    controls = {name: _control(request, name, selection) for name in FILTERS}
    controls = {name: each for name, each in controls.items() if each.options or not FILTERS[name].choices}
    faults = [
        (FILTERS[name].label if name in FILTERS else name, errors)
        for name, errors in selection.errors.items()
    ]
    shared = {
        "selection": selection,
        "controls": controls,
        "faults": faults,
        "query": selection.query.urlencode(),
    }
    return render(request, template, {**shared, **context}, status=400 if faults else 200)


def _control(request: HttpRequest, name: str, selection: Selection) -> Control:
    chosen, texts = FILTERS[name], selection.query.getlist(name)
    options: dict[str, StrOrPromise] = {level.value: level.label for level in chosen.scale or []}
    if name == "sector":
        options = _branches()
    if chosen.choices:
        choices = partial(chosen.choices, selection.person, selection.exercise)
        options |= remembered(request, f"choices:{name}:{selection.exercise}", choices)
    if (options or chosen.choices) and texts:
        # An address may hold values that the list does not. They must survive the next change of filter.
        texts = [",".join(texts)]
        options.setdefault(texts[0], texts[0])
    return Control(name, chosen.label, texts or [""], list(options.items()), selection.errors.get(name, []))


def _branches() -> dict[str, StrOrPromise]:
    language = current_language()
    names: dict[str, str] = {}
    for sector in Sector.objects.defer("shipped", "source"):
        names[sector.code.partition(".")[0]] = sector.text("sector", language)
        if sector.subsector and sector.code.count(".") > 1:
            names[sector.code.rpartition(".")[0]] = sector.group_in(language)
    return {code: names[code] for code in sorted(names, key=lambda code: fold(names[code]))}

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import cast

from django.core.cache import caches
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise

from coordination.filters import FILTERS, Selection
from coordination.views.memory import remembered
from vocabularies.languages import current_language, sort_key
from vocabularies.models import Sector

# An administrator's change to the sector list shows in the filters after this long at the latest.
FILTERS_KEPT_SECONDS = 60
_FOR_CENTRES = ("assigned", "notices")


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
    faults = []
    for name, errors in selection.errors.items():
        label = FILTERS[name].label if name in FILTERS else name
        faults.append((label, errors))
    search_texts = selection.query.getlist("q") or [""]
    shared = {
        "selection": selection,
        "search_texts": search_texts,
        "has_filter_or_search": selection.is_narrowed or any(search_texts),
        "filters": _drawn_filters(request, selection),
        "faults": faults,
        "query": selection.query.urlencode(),
        # The navigation carries them between the list, the map and the statistics.
        "kept_filters": f"?{selection.query.urlencode()}" if selection.query and not faults else "",
    }
    return render(request, template, {**shared, **context}, status=400 if faults else 200)


def _drawn_filters(request: HttpRequest, selection: Selection) -> SafeString:
    """Renders the panel with every filter except the search box.

    The panel is cached, because it has over a hundred options and is nearly always the same.
    """
    names = [name for name in FILTERS if name != "q"]
    if selection.person.employer.is_operator:
        names = [name for name in names if name not in _FOR_CENTRES]

    def draw() -> SafeString:
        controls = [_control(request, name, selection) for name in names]
        offered = [each for each in controls if each.options or not FILTERS[each.name].choices]
        return render_to_string("desk/filters.html", {"controls": offered, "selection": selection})

    if selection.is_narrowed or selection.errors:
        return draw()
    own_choices = [_own_choices(request, name, selection) for name in names]
    key = repr((selection.person.employer.code, current_language(), own_choices))
    return cast(
        SafeString,
        caches["views"].get_or_set(hashlib.sha256(key.encode()).hexdigest(), draw, FILTERS_KEPT_SECONDS),
    )


def _own_choices(request: HttpRequest, name: str, selection: Selection) -> dict[str, str]:
    choices = FILTERS[name].choices
    if choices is None:
        return {}
    return remembered(
        request,
        f"choices:{name}:{selection.exercise}",
        partial(choices, selection.person, selection.exercise),
    )


def _control(request: HttpRequest, name: str, selection: Selection) -> Control:
    chosen = FILTERS[name]
    texts = selection.query.getlist(name)
    options: dict[str, StrOrPromise] = {level.value: level.label for level in chosen.scale or []}
    if name == "sector":
        options = _branches()
    options |= _own_choices(request, name, selection)
    if (options or chosen.choices) and texts:
        # The URL may hold values that are not in the list. They must be kept when another filter changes.
        texts = [",".join(texts)]
        options.setdefault(texts[0], texts[0])
    return Control(name, chosen.label, texts or [""], list(options.items()), selection.errors.get(name, []))


def _branches() -> dict[str, StrOrPromise]:
    language = current_language()
    names: dict[str, str] = {}
    for sector in Sector.objects.defer("shipped", "source"):
        parts = sector.code.split(".")
        names[parts[0]] = sector.text("sector", language)
        if sector.subsector and len(parts) > 2:
            names[".".join(parts[:-1])] = sector.group_in(language)
    return {code: names[code] for code in sorted(names, key=lambda code: sort_key(names[code]))}

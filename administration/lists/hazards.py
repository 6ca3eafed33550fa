import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from django.utils.translation import gettext as _

from administration.lists.formats import ListFormat, account_for_entries, read_translations, refuse_repeats
from typed_values.booleans import parse_boolean
from typed_values.text import fold, parse_line, quoted, split_list, squash
from vocabularies.lookups import hazard_code_in
from vocabularies.models import Hazard
from vocabularies.scales import CAP_CATEGORIES
from vocabularies.spreadsheets.reading import Row, raise_problems

# These words are too common in the list to show that two terms mean the same.
_FILLER_WORDS = {"issue", "hazard", "threat", "incident", "service", "the", "and"}
_DETAILS = {
    "cap_categories": (lambda raw: [CAP_CATEGORIES.parse(each) for each in split_list(raw)], list),
    "subcategories": (parse_line, str),
    "synonyms": (split_list, list),
    "retired": (parse_boolean, bool),
}


def snapshot_of(hazard: Hazard) -> dict[str, str]:
    return {
        "code": hazard.code or "",
        "term": hazard.term,
        "cap_categories": "; ".join(hazard.cap_categories),
        "subcategories": hazard.subcategories,
        "synonyms": "; ".join(hazard.synonyms),
        "retired": "yes" if hazard.retired else "no",
        "shipped_term": hazard.shipped.get("term", ""),
        **hazard.all_translations(),
    }


def name_clashes(
    hazard: Hazard, names: Mapping[str, str | None], find: Callable[[str], Hazard | None]
) -> Iterator[tuple[str, str]]:
    """Yields a field and an error message for each of `names` that `find` resolves to another hazard.

    A name must identify one hazard, in whichever language it is typed.
    """
    for field, name in names.items():
        if not name:
            continue
        other = find(name)
        if other is not None and other != hazard:
            yield field, _("This is already a name of “%(term)s”.") % {"term": other.term}


def _store(rows: list[Row]) -> None:
    stored = list(Hazard.objects.select_for_update(no_key=True))
    by_code = {hazard.code: hazard for hazard in stored if hazard.code}
    by_wording = {}
    for hazard in stored:
        for name in hazard.wordings:
            by_wording[squash(name)] = hazard
    by_wording |= {squash(hazard.term): hazard for hazard in stored}
    earlier = {hazard.pk: hazard.all_translations() for hazard in stored}
    hazards = [_entry_for(row, by_code, by_wording) for row in rows]
    refuse_repeats(rows, [hazard.pk or squash(hazard.term) for hazard in hazards], "term")
    if not any(row.problems for row in rows):
        refuse_repeats(rows, [squash(hazard.term) for hazard in hazards], "term")
    for row, hazard in zip(rows, hazards, strict=True):
        for name, (parse, empty) in _DETAILS.items():
            if name in row.cells:
                setattr(hazard, name, row.read(name, parse) or empty())
        read_translations(row, hazard, earlier.get(hazard.pk, {}))
    _refuse_shared_names(rows, hazards, stored)
    raise_problems(rows)
    Hazard.objects.bulk_update(
        [hazard for hazard in hazards if hazard.pk], ["term", "translations", *_DETAILS], batch_size=200
    )
    Hazard.objects.bulk_create([hazard for hazard in hazards if not hazard.pk], batch_size=500)


def _refuse_shared_names(rows: list[Row], hazards: list[Hazard], stored: list[Hazard]) -> None:
    """Compares each row with the stored hazards and with the new hazards in the same file."""
    new_hazards = [hazard for hazard in hazards if not hazard.pk]
    by_name: dict[str, list[Hazard]] = defaultdict(list)
    for hazard in (*stored, *new_hazards):
        for name in (*hazard.names, *hazard.wordings):
            by_name[squash(name)].append(hazard)
    for row, hazard in zip(rows, hazards, strict=True):
        names = {"term": hazard.term, **hazard.translations}
        find = partial(_other_hazard_named, hazard, by_name)
        for column, message in name_clashes(hazard, names, find):
            if not row.problems:
                row.refuse(column, message)


def _other_hazard_named(hazard: Hazard, by_name: dict[str, list[Hazard]], name: str) -> Hazard | None:
    others = [other for other in by_name.get(squash(name), []) if other is not hazard]
    # Two rows with the same term are reported by `refuse_repeats`.
    if not others or squash(others[0].term) == squash(hazard.term):
        return None
    return others[0]


def _entry_for(row: Row, by_code: dict[str, Hazard], by_wording: dict[str, Hazard]) -> Hazard:
    term = row.read("term", parse_line, required=True) or ""
    code = row.read("code", parse_line)
    named = by_wording.get(squash(term))
    original = by_wording.get(squash(row.read("shipped_term", parse_line) or ""))
    if code:
        hazard = by_code.get(hazard_code_in(code) or "")
    else:
        hazard = original or named
    if code and hazard is None:
        row.refuse(
            "code",
            _("%(code)s is not in the OASIS 1.0 list. Leave the code empty for a term of your own.")
            % {"code": quoted(code)},
        )
    if hazard is None or not term:
        return Hazard(term=term)
    is_rewording = named is None and (original == hazard or _keeps_its_words(term, hazard))
    if named != hazard and not is_rewording:
        row.refuse("term", _another_meaning(term, hazard))
    # Importing the OASIS 1.0 list must not bring back the older wording. A change of letter case is ignored too.
    elif squash(term) not in (squash(hazard.older_term), squash(hazard.term)):
        hazard.term = term
    return hazard


def _keeps_its_words(term: str, hazard: Hazard) -> bool:
    """Whether the new term contains every important word of one of the hazard's names or synonyms."""

    def words(text: str) -> set[str]:
        return set(re.findall(r"\w{3,}", fold(text))) - _FILLER_WORDS

    return any(words(name) and words(name) <= words(term) for name in (*hazard.wordings, *hazard.synonyms))


def _another_meaning(term: str, hazard: Hazard) -> str:
    message = _(
        "%(code)s means “%(ours)s” here, and this file gives it another meaning, “%(theirs)s”. The 2020 OASIS list "
        "(OET:v1.2) numbers its terms differently, and cannot be imported. To reword a term, edit it in the list."
    )
    return message % {"code": hazard.code or hazard.term, "ours": hazard.term, "theirs": term}


HAZARDS = ListFormat(
    name="hazards",
    required=("code", "term"),
    optional=(*_DETAILS, "shipped_term", *Hazard.translation_keys()),
    ignored=("grouping",),
    snapshots=lambda: {hazard.pk: snapshot_of(hazard) for hazard in Hazard.objects.all()},
    store=_store,
    account_for=account_for_entries,
)

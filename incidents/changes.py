"""What differs between two reports of an incident, field by field."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

from incidents.display import Lines, as_text, show
from incidents.models import Report
from incidents.table import FIELDS, Field, Kind, ReportType, Source, label_in

# Comparing word by word takes quadratic time, so longer rewrites are marked as a whole.
WORDS_COMPARED = 600


@dataclass(frozen=True)
class Run:
    text: str
    tag: str = ""  # "del", "ins", or empty where nothing changed


@dataclass(frozen=True)
class Change:
    field: Field
    label: str
    before: Lines
    after: Lines

    @cached_property
    def runs(self) -> list[Run]:
        """For a narrative that was edited: its words, with the removed and added ones marked."""
        if self.field.kind is not Kind.NARRATIVE or not (self.before and self.after):
            return []
        return mark_words(as_text(self.before), as_text(self.after))


def changed_fields(earlier: Report, later: Report) -> list[str]:
    changed = []
    for name, field in FIELDS.items():
        if name in ("type", "id", "created_at") or not field.applies_to(later.type):
            continue
        before, after = earlier.value(name), later.value(name)
        # What is never carried over has not been withdrawn by being left out.
        not_repeated = field.source is Source.NOTHING and not after
        if _is_reason(name, later) or not (not_repeated or _same(before, after)):
            changed.append(name)
    return changed


def changes_between(earlier: Report, later: Report) -> list[Change]:
    return [
        Change(
            field=FIELDS[name],
            label=str(label_in(FIELDS[name], later.type)),
            before=[] if _is_reason(name, later) else show(earlier, name),
            after=show(later, name),
        )
        for name in changed_fields(earlier, later)
    ]


def mark_words(before: str, after: str) -> list[Run]:
    old, new = re.findall(r"\s*\S+", before), re.findall(r"\s*\S+", after)
    start = _common_length(old, new)
    end = _common_length(old[start:][::-1], new[start:][::-1])
    old_middle, new_middle = old[start : len(old) - end], new[start : len(new) - end]
    runs = [Run("".join(new[:start])), *_compare(old_middle, new_middle), Run("".join(new[len(new) - end :]))]
    return [run for run in runs if run.text]


def _is_reason(name: str, report: Report) -> bool:
    return name == "description" and report.type == ReportType.CANCEL


def _same(before: object, after: object) -> bool:
    if isinstance(before, list) and isinstance(after, list):
        return sorted(before) == sorted(after)
    return before == after


def _common_length(old: list[str], new: list[str]) -> int:
    differing = (index for index, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(old), len(new)))


def _compare(old: list[str], new: list[str]) -> list[Run]:
    matcher = SequenceMatcher(None, [word.strip() for word in old], [word.strip() for word in new])
    # Marking the odd shared "the" in a rewritten text only makes it harder to read.
    if max(len(old), len(new)) > WORDS_COMPARED or matcher.ratio() < 0.4:
        return [Run("".join(old), "del"), Run("".join(new), "ins")]
    runs = []
    for operation, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        removed, added = "".join(old[old_start:old_end]), "".join(new[new_start:new_end])
        runs += [Run(added)] if operation == "equal" else [Run(removed, "del"), Run(added, "ins")]
    return runs

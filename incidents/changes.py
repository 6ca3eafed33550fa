"""What differs between two reports of an incident, field by field."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import Any

from incidents.display import Lines, as_text, show
from incidents.models import Report
from incidents.table import (
    ATTACHMENTS,
    FIELDS,
    FIELDS_AND_ATTACHMENTS,
    Field,
    Kind,
    ReportType,
    Source,
    label_in,
)

# difflib gives the most natural result, but is too slow for more words than this.
WORDS_COMPARED = 600
# In a rewritten text, fewer words than this in a row are the same only by chance.
SHARED_PHRASE = 4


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
    for name, field in FIELDS_AND_ATTACHMENTS.items():
        if name in ("type", "id", "created_at") or not field.applies_to(later.type):
            continue
        before, after = _compared(earlier, name), _compared(later, name)
        # A field that is never carried over does not count as changed when the later report leaves it empty.
        not_repeated = field.source is Source.NOTHING and not after
        if _is_reason(name, later) or not (not_repeated or _same(before, after)):
            changed.append(name)
    return changed


def only_files_came(latest: Report, seen_number: int | None) -> bool:
    """Whether the reports after the one that was seen did nothing but add files, as late photos do."""
    since = latest.incident.reports.filter(number__gte=seen_number or 0, number__lte=latest.number)
    reports = list(since.defer("polygon").order_by("number"))
    if len(reports) < 2 or reports[0].number != seen_number:
        return False
    for earlier, later in pairwise(reports):
        changed = set(changed_fields(earlier, later)) - {"reporter", "phone", "email"}
        if not later.files or changed - {ATTACHMENTS.name} or earlier.status != later.status:
            return False
    return True


def changes_between(earlier: Report, later: Report) -> list[Change]:
    changes = []
    for name in changed_fields(earlier, later):
        field = FIELDS_AND_ATTACHMENTS[name]
        before: Lines = []
        if not _is_reason(name, later) and name != ATTACHMENTS.name:
            before = show(earlier, name)
        label = str(label_in(field, later.type))
        changes.append(Change(field=field, label=label, before=before, after=show(later, name)))
    return changes


def mark_words(before: str, after: str) -> list[Run]:
    old, new = re.findall(r"\s*\S+", before), re.findall(r"\s*\S+", after)
    # Only the words between the common start and the common end need to be compared.
    start = _common_length(old, new)
    end = _common_length(old[start:][::-1], new[start:][::-1])
    old_middle = old[start : len(old) - end]
    new_middle = new[start : len(new) - end]
    common_start = Run("".join(new[:start]))
    common_end = Run("".join(new[len(new) - end :]))
    runs = [common_start, *_compare(old_middle, new_middle), common_end]
    return [run for run in runs if run.text]


def _is_reason(name: str, report: Report) -> bool:
    return name == "description" and report.type == ReportType.CANCEL


def _compared(report: Report, name: str) -> object:
    if name == ATTACHMENTS.name:
        return [(file["id"], file["caption"]) for file in report.files]
    if FIELDS[name].kind is Kind.POLYGON:
        return report.polygon_summary and report.polygon_summary["checksum"]
    return report.value(name)


def _same(before: object, after: object) -> bool:
    if isinstance(before, list) and isinstance(after, list):
        return sorted(before) == sorted(after)
    return before == after


def _common_length(old: list[str], new: list[str]) -> int:
    for index, (old_word, new_word) in enumerate(zip(old, new, strict=False)):
        if old_word != new_word:
            return index
    return min(len(old), len(new))


def _compare(old: list[str], new: list[str]) -> list[Run]:
    runs = []
    old_end = new_end = 0
    for old_start, new_start, length in _shared_stretches(old, new):
        runs.append(Run("".join(old[old_end:old_start]), "del"))
        runs.append(Run("".join(new[new_end:new_start]), "ins"))
        old_end, new_end = old_start + length, new_start + length
        runs.append(Run("".join(new[new_start:new_end])))
    return [*runs, Run("".join(old[old_end:]), "del"), Run("".join(new[new_end:]), "ins")]


def _shared_stretches(old: list[str], new: list[str]) -> list[tuple[int, int, int]]:
    """For each shared run of words, returns its start in the old words, its start in the new, and its length."""
    old, new = [word.strip() for word in old], [word.strip() for word in new]
    if max(len(old), len(new)) <= WORDS_COMPARED:
        blocks: list[Any] = SequenceMatcher(None, old, new).get_matching_blocks()
    else:
        from rapidfuzz.distance import LCSseq

        blocks = LCSseq.editops(old, new).as_matching_blocks()
    shared = sum(block.size for block in blocks)
    # In a rewritten text, keeping single shared words such as "the" only makes the changes harder to read.
    is_rewritten = 2 * shared < 0.4 * (len(old) + len(new))
    shortest = SHARED_PHRASE if is_rewritten else 1
    return [(block.a, block.b, block.size) for block in blocks if block.size >= shortest]

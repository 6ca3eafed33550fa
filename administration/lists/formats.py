"""The import code that all lists share. An import is all or nothing, and can be previewed first."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db import transaction

from accounts import audit
from accounts.audit import Changes, Snapshot
from accounts.models import Action, AuditEntry, Person
from administration.lists.headings import HEADINGS
from typed_values.text import parse_line
from vocabularies.models import ListEntry
from vocabularies.spreadsheets.reading import Row, read_table
from vocabularies.spreadsheets.reading import refuse_repeats as refuse_repeats


class Change(NamedTuple):
    before: Snapshot | None
    after: Snapshot | None

    @property
    def name(self) -> str:
        row = self.after or self.before or {}
        return row.get("code") or row.get("term") or row["email"]

    @property
    def fields(self) -> Changes:
        return audit.differences(self.before, self.after)


@dataclass(frozen=True)
class ListFormat:
    name: str
    required: Sequence[str]
    optional: Sequence[str]
    # Returns every entry as a row of the spreadsheet, by its primary key.
    snapshots: Callable[[], Mapping[object, Snapshot]]
    # Checks and stores the rows. Raises BadTable.
    store: Callable[[list[Row]], None]
    account_for: Callable[[Person | None, Sequence[Change]], None]
    ignored: Sequence[str] = ()
    # Returns warnings about what would still be missing after these rows were stored.
    warnings_for: Callable[[list[Row]], Sequence[object]] | None = None

    @property
    def columns(self) -> list[str]:
        return [*self.required, *self.optional]

    def export_rows(self) -> list[list[str]]:
        return [[row[column] for column in self.columns] for row in self.snapshots().values()]


@dataclass(frozen=True)
class Outcome:
    added: list[Change]
    changed: list[Change]
    unchanged: int
    warnings: Sequence[object] = ()

    @property
    def checksum(self) -> str:
        return hashlib.sha256(repr((self.added, self.changed)).encode()).hexdigest()

    seal = checksum  # An alias that keeps programs written for earlier releases working.


@transaction.atomic
def import_list(
    kind: ListFormat,
    content: bytes,
    *,
    actor: Person | None = None,
    encoding: str | None = None,
    keep_if: Callable[[Outcome], bool] = lambda _outcome: True,
) -> Outcome:
    """Adds and updates entries, and never removes any. A column that the file lacks is left as it is."""
    rows = read_table(
        content,
        required=kind.required,
        optional=[*kind.optional, *kind.ignored],
        encoding=encoding,
        headings=HEADINGS,
    )
    before = kind.snapshots()
    kind.store(rows)
    changes = []
    for key, after in kind.snapshots().items():
        if before.get(key) != after:
            changes.append(Change(before.get(key), after))
    outcome = Outcome(
        added=[change for change in changes if change.before is None],
        changed=[change for change in changes if change.before],
        unchanged=len(rows) - len(changes),
        warnings=kind.warnings_for(rows) if kind.warnings_for else (),
    )
    if keep_if(outcome):
        kind.account_for(actor, changes)
    else:
        transaction.set_rollback(True)
    return outcome


def account_for_entries(actor: Person | None, changes: Sequence[Change]) -> None:
    entries = (
        audit.entry_for(Action.LIST_CHANGED, actor, each.name, changes=each.fields)
        for each in changes
        if each.fields
    )
    AuditEntry.objects.bulk_create(entries, batch_size=500)


def read_translations(row: Row, entry: ListEntry, earlier: Mapping[str, str]) -> None:
    """Call this after the entry has its new wording. `earlier` holds its translations from before that."""
    given = {}
    for key in entry.translation_keys():
        if key in row.cells:
            given[key] = row.read(key, parse_line) or ""
    entry.set_translations({**earlier, **given})

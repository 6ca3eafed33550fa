"""An index of every three letters in the search words: FTS5 on SQLite, pg_trgm on PostgreSQL.

The index only narrows a search. The words themselves are always compared too, so the results are the same
on both databases, and where the index cannot be made. That is why `migrate` makes it, and no migration does.
"""

import logging
from typing import Any

from django.db import DatabaseError, connection, connections, transaction

logger = logging.getLogger(__name__)

NAME = "search_trigrams"
# A word with more matches than this is common, so a search without the index soon fills a page.
MOST_CANDIDATES = 1000
_WORDS = "incidents_searchwords"
_ADD = f"INSERT INTO {NAME} (rowid, words) VALUES (NEW.known_id, NEW.words);"
_REMOVE = f"INSERT INTO {NAME} ({NAME}, rowid, words) VALUES ('delete', OLD.known_id, OLD.words);"
_TRIGGERS = {"insert": _ADD, "delete": _REMOVE, "update": _REMOVE + _ADD}


def install(*, using: str = "default", **kwargs: object) -> None:
    """Creates the index if the database supports it. It runs after every `migrate`."""
    database = connections[using]
    if _WORDS not in database.introspection.table_names():
        return
    try:
        with transaction.atomic(using), database.cursor() as cursor:
            if database.vendor == "sqlite":
                _install_on_sqlite(cursor)
            else:
                _install_on_postgresql(cursor)
    except DatabaseError as error:
        reason = str(error).partition("\n")[0]
        logger.warning("Search works without an index, and is slower for rare words: %s", reason)
        if database.vendor == "sqlite" and "no such" in reason:
            remove(using=using)


def remove(*, using: str = "default") -> None:
    database = connections[using]
    with database.cursor() as cursor:
        if database.vendor != "sqlite":
            cursor.execute(f"DROP INDEX IF EXISTS {NAME}")
            return
        # A SQLite without FTS5 could not run the triggers, and then could store no report.
        for event in _TRIGGERS:
            cursor.execute(f"DROP TRIGGER IF EXISTS {NAME}_{event}")


def candidates(words: list[str]) -> list[int] | None:
    """The keys of all access rows that may have every word, or None if the index does not help.

    PostgreSQL always gets None, because it decides for itself when to use its index.
    """
    trigrams = sorted({word[start : start + 3] for word in words for start in range(len(word) - 2)})
    if connection.vendor != "sqlite" or not trigrams:
        return None
    with connection.cursor() as cursor:
        if not _has_triggers(cursor):
            return None
        # Words have only letters and digits, so quoting them is enough.
        query = " ".join(f'"{trigram}"' for trigram in trigrams)
        cursor.execute(
            f"SELECT rowid FROM {NAME} WHERE {NAME} MATCH %s LIMIT %s", [query, MOST_CANDIDATES + 1]
        )
        keys = [key for (key,) in cursor.fetchall()]
    return keys if len(keys) <= MOST_CANDIDATES else None


def merge_some(*, is_first_step: bool) -> bool:
    """Merges part of SQLite's index, and returns whether more is left to merge.

    SQLite keeps the letters of deleted words until the index is merged.
    """
    if connection.vendor != "sqlite":
        return False
    with connection.cursor() as cursor:
        if not _has_triggers(cursor):
            return False
        changes_before = connection.connection.total_changes
        # A negative number of pages starts a merge of the whole index, and a positive one carries it on.
        cursor.execute(
            f"INSERT INTO {NAME} ({NAME}, rank) VALUES ('merge', %s)", [-500 if is_first_step else 500]
        )
    return bool(connection.connection.total_changes - changes_before > 1)


def _has_triggers(cursor: Any) -> bool:
    cursor.execute("SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND name = %s", [f"{NAME}_insert"])
    return cursor.fetchone() is not None


def _install_on_sqlite(cursor: Any) -> None:
    source = f"content='{_WORDS}', content_rowid='known_id'"
    options = "tokenize='trigram case_sensitive 1', detail=none, columnsize=0"
    cursor.execute(f"CREATE VIRTUAL TABLE IF NOT EXISTS {NAME} USING fts5(words, {source}, {options})")
    # This fails if the file was made by a SQLite that has the module, and this one has not.
    cursor.execute(f"SELECT rowid FROM {NAME} LIMIT 1")
    if _has_triggers(cursor):
        return
    for event, statements in _TRIGGERS.items():
        cursor.execute(f"CREATE TRIGGER {NAME}_{event} AFTER {event} ON {_WORDS} BEGIN {statements} END")
    cursor.execute(f"INSERT INTO {NAME} ({NAME}) VALUES ('rebuild')")


def _install_on_postgresql(cursor: Any) -> None:
    # CREATE INDEX would lock the table at every start, even if the index exists.
    cursor.execute("SELECT to_regclass(%s)", [NAME])
    if cursor.fetchone()[0]:
        return
    cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    # New words wait in a list that each search reads whole, so the list is kept short.
    options = "WITH (gin_pending_list_limit = 512)"
    cursor.execute(f"CREATE INDEX {NAME} ON {_WORDS} USING gin (words gin_trgm_ops) {options}")
    cursor.execute(f"ANALYZE {_WORDS}")

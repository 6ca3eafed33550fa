"""Compiled forms of the commonest queries. Conditions are written as for `filter`, with keys in place of rows."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from django.db.models import IntegerField, Model, QuerySet, Subquery

from compiled_queries.compiling import compiled

Row = TypeVar("Row", bound=Model)


def rows_where(model: type[Row], **conditions: object) -> list[Row]:
    """In the order of their keys."""
    return _query(model, tuple(conditions), "all")(*conditions.values())


def first_where(model: type[Row], **conditions: object) -> Row | None:
    rows: list[Row] = _query(model, tuple(conditions), "first")(*conditions.values())
    return rows[0] if rows else None


def exists_where(model: type[Model], **conditions: object) -> bool:
    return bool(_query(model, tuple(conditions), "exists")(*conditions.values()))


class CountOf(Subquery):
    """The number of a query's rows, as a column. `count()` returns no query set, so it cannot be compiled."""

    template = "(SELECT COUNT(*) FROM (%(subquery)s) counted)"
    output_field = IntegerField()


@cache
def _query(model: type[Model], names: tuple[str, ...], wanted: str) -> Callable[..., list[Any]]:
    def build(*values: object) -> QuerySet[Any, Any]:
        rows = model._base_manager.filter(**dict(zip(names, values, strict=True)))
        if wanted == "exists":
            return rows.order_by().values_list("pk")[:1]
        if wanted == "first":
            return rows.order_by("pk")[:1]
        return rows.order_by("pk")

    return compiled(build)

"""The `compiled` decorator. It uses Django's SQL compiler directly, so check it when Django is upgraded."""

from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.models import Expression, Field, QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

SHAPES_KEPT = 128


def compiled(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Makes a function that returns a query set return its rows, without building the SQL each time.

    The function runs only once, with placeholders for its arguments. So it must do nothing but put them
    into filters, and anything that changes, such as the time, must be an argument.

    Arguments are positional: texts, numbers, dates, times, or lists of those for `__in`. True, False and None reach the
    function as they are, so it may branch on them. It runs once more for each such case, and each length of list.
    """

    @lru_cache(maxsize=SHAPES_KEPT)
    def compile_for(shapes: tuple[object, ...]) -> _CompiledQuery:
        return _CompiledQuery(build(*_placeholders(shapes)))  # type: ignore[call-arg,arg-type]

    @wraps(build)
    def run(*arguments: Any) -> list[Row]:
        shapes: list[object] = []
        values: list[object] = []
        for argument in arguments:
            if argument is None or isinstance(argument, bool):
                shapes.append(("fixed", argument))
            elif isinstance(argument, list | tuple | set):
                shapes.append(("list", len(argument)))
                values += argument
            else:
                shapes.append(("value", 1))
                values.append(argument)
        return compile_for(tuple(shapes)).rows(values)

    return run  # type: ignore[return-value]


class _Placeholder(Expression):
    """Stands for the value at a place among the arguments' values, or for a list that starts there."""

    def __init__(self, place: int, list_length: int = 0) -> None:
        super().__init__(output_field=Field())
        self.place, self.list_length = place, list_length

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if not self.list_length:
            return "%s", [self]
        items = [_Placeholder(self.place + offset) for offset in range(self.list_length)]
        return f"({', '.join(['%s'] * self.list_length)})", items

    def __str__(self) -> str:
        raise TypeError("An argument of a compiled query can only be put into a filter as it is.")


def _placeholders(shapes: tuple[Any, ...]) -> list[object]:
    arguments: list[object] = []
    place = 0
    for kind, detail in shapes:
        if kind == "fixed":
            arguments.append(detail)
        elif kind == "value":
            arguments.append(_Placeholder(place))
            place += 1
        else:
            arguments.append(_Placeholder(place, list_length=detail) if detail else [])
            place += detail
    return arguments


class _CompiledQuery:
    def __init__(self, queryset: QuerySet[Any, Any]) -> None:
        self._queryset: Any = queryset
        self._compiler: Any = queryset.query.get_compiler(queryset.db)
        try:
            self._sql, self._parameters = self._compiler.as_sql()
        except EmptyResultSet:
            # Such as a filter on an empty list. Django then asks the database nothing.
            self._sql, self._parameters = "", ()
        columns = [column for column, _sql, _alias in self._compiler.select or []]
        self._converters = self._compiler.get_converters(columns[: self._compiler.col_count])

    def rows(self, values: list[object]) -> list[Any]:
        if not self._sql:
            return []
        # Each thread has its own connection, so each call works on copies.
        connection = connections["default"]
        parameters = []
        for each in self._parameters:
            parameters.append(
                _for_database(values[each.place], connection) if type(each) is _Placeholder else each
            )
        compiler: Any = _shallow_copy(self._compiler)
        compiler.connection = connection
        compiler.as_sql = lambda: (self._sql, parameters)
        compiler.get_converters = lambda columns: self._converters
        queryset = _shallow_copy(self._queryset)
        queryset._query = _shallow_copy(self._queryset.query)
        queryset._query.get_compiler = lambda *args, **options: compiler
        return list(queryset)


def _shallow_copy(original: Any) -> Any:
    """`copy.copy` would run a query set's query."""
    twin = object.__new__(type(original))
    twin.__dict__.update(original.__dict__)
    return twin


def _for_database(value: object, connection: Any) -> object:
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    if isinstance(value, date):
        return connection.ops.adapt_datefield_value(value)
    if isinstance(value, str | int | float):
        return value
    raise TypeError(f"A compiled query takes no {type(value).__name__}. For a row, pass its key.")

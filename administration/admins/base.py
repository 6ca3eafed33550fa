from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.db import connection
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.text import capfirst

from accounts.editing import ChangesOnlyForm
from typed_values.text import fold

Row = TypeVar("Row", bound=Model)
SEARCH_LIMIT = 5000


class BaseAdmin(admin.ModelAdmin[Row]):
    """Shows the audit log as a row's history, and writes nothing to Django's own admin log."""

    form: Any = ChangesOnlyForm
    list_per_page = 50
    show_facets = admin.ShowFacets.NEVER

    def audit_subject(self, row: Row) -> str:
        return str(row.pk)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Row | None:
        row = super().get_object(request, object_id, from_field)
        if row is None or request.method != "POST" or not connection.in_atomic_block:
            return row
        # Read again under a lock, so that two administrators who save at once take turns.
        self.model._base_manager.select_for_update(no_key=True).filter(pk=row.pk).first()
        return super().get_object(request, object_id, from_field)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Allows only the listed filters. Other filters could reveal a hidden column letter by letter."""
        offered = [getattr(each, "parameter_name", each) for each in self.list_filter]
        name, _separator, comparison = lookup.partition("__")
        return name in offered and comparison in ("", "exact", "isnull", "gte", "lt", "year", "month", "day")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": capfirst(self.opts.verbose_name_plural)})

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, unquote(object_id))
        query = urlencode({"q": self.audit_subject(row) if row else object_id})
        return redirect(f"{reverse('admin:accounts_auditentry_changelist')}?{query}")

    def log_addition(self, request: HttpRequest, obj: Row, message: Any) -> Any:
        pass

    def log_change(self, request: HttpRequest, obj: Row, message: Any) -> Any:
        pass

    def log_deletions(self, request: HttpRequest, queryset: QuerySet[Row]) -> Any:
        pass


class FoldedSearchAdmin(BaseAdmin[Row]):
    """Searches in Python, because SQLite cannot ignore case or accents outside ASCII."""

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Row], search_term: str
    ) -> tuple[QuerySet[Row], bool]:
        words = fold(search_term).split()
        if not words:
            return queryset, False
        keys = []
        for key, *texts in self.searched_texts(queryset):
            row_text = fold(" ".join(map(str, texts)))
            if all(word in row_text for word in words):
                keys.append(key)
        return queryset.filter(pk__in=keys[:SEARCH_LIMIT]), False

    def searched_texts(self, queryset: QuerySet[Row]) -> Iterable[Sequence[Any]]:
        """Returns, for each row, its primary key followed by the texts to search in."""
        return queryset.values_list("pk", *self.search_fields)


class ReadOnlyAdmin(BaseAdmin[Row]):
    show_full_result_count = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Row | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Row | None = None) -> bool:
        return False

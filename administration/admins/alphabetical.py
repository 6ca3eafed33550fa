"""Sorts admin lists in the reader's language.

The database has only the English names of sectors, and SQLite puts "Ä" and "a" after "Z".
"""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib.admin.views.main import ChangeList
from django.db.models import QuerySet
from django.http import HttpRequest

from administration.admins.base import BaseAdmin, Row
from vocabularies.languages import sort_key


class AlphabeticalAdmin(BaseAdmin[Row]):
    # For each field that is sorted alphabetically, a function that returns the text that the reader sees.
    shown_texts: Mapping[str, Callable[[Row], object]] = {}

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return _ChangeList

    def get_paginator(self, request: HttpRequest, queryset: QuerySet[Row], *args: Any, **kwargs: Any) -> Any:
        """Both the list and the autocomplete take their rows from here."""
        return super().get_paginator(request, self._sorted(queryset), *args, **kwargs)

    def _sorted(self, queryset: QuerySet[Row]) -> Any:
        ordering = queryset.query.order_by or self.opts.ordering or [""]
        first = str(ordering[0])
        shown_text = self.shown_texts.get(first.removeprefix("-"))
        if shown_text is None:
            return queryset
        return sorted(queryset, key=lambda row: sort_key(shown_text(row)), reverse=first.startswith("-"))


class _ChangeList(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        # Django does not use the paginator when it shows all rows on one page.
        if not self.multi_page or (self.show_all and self.can_show_all):
            self.result_list = self.paginator.object_list

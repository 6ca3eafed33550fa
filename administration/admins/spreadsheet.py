"""Admin pages for lists that can be edited row by row, imported and exported. Every change is audited."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.cache import cache
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, re_path
from django.utils.translation import gettext as _

from accounts import audit
from accounts.guards import signed_in
from accounts.models import Action
from administration.admins.alphabetical import AlphabeticalAdmin
from administration.admins.base import FoldedSearchAdmin, Row
from administration.lists.formats import Change, ListFormat, import_list
from typed_values.text import FILE_LIMIT
from vocabularies.spreadsheets.encodings import CODE_PAGES
from vocabularies.spreadsheets.reading import BadTable, UnclearEncoding
from vocabularies.spreadsheets.writing import download

UPLOAD_KEPT_SECONDS = 3600
ROWS_PREVIEWED = 500


class ImportingAdmin(AlphabeticalAdmin[Row], FoldedSearchAdmin[Row]):
    kind: ListFormat
    change_list_template = "admin/spreadsheet_list.html"

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}"
        guarded = self.admin_site.admin_view
        return [
            path("import/", guarded(self.import_view), name=f"{name}_import"),
            re_path(r"^export\.(?P<extension>csv|xlsx)$", guarded(self.export_view), name=f"{name}_export"),
            *super().get_urls(),
        ]

    def export_view(self, request: HttpRequest, extension: str) -> HttpResponseBase:
        audit.record(Action.EXPORTED, signed_in(request), self.kind.name)
        return download(f"{self.kind.name}.{extension}", self.kind.columns, self.kind.export_rows())

    def import_view(self, request: HttpRequest) -> HttpResponse:
        """Asks for a file, and for its encoding if that is unclear. Shows the changes before it saves them."""
        title = _("Import %(list)s") % {"list": self.opts.verbose_name_plural}
        context = self.admin_site.each_context(request) | {
            "title": title,
            "opts": self.opts,
            "kind": self.kind,
        }
        if request.method != "POST":
            return render(request, "admin/import.html", context)
        ticket, content = _uploaded(request)
        encoding = request.POST.get("encoding")
        if encoding not in CODE_PAGES:
            encoding = None
        checksum = request.POST.get("seal")
        context |= {"ticket": ticket, "encoding": encoding or "", "limit": ROWS_PREVIEWED}
        try:
            if content is None:
                raise BadTable(_("Choose a file. An upload is kept for an hour."))
            outcome = import_list(
                self.kind,
                content,
                actor=signed_in(request),
                encoding=encoding,
                keep_if=lambda found: found.checksum == checksum,
            )
        except UnclearEncoding as unclear:
            context["readings"] = [
                (page, CODE_PAGES[page], sample) for page, sample in unclear.samples.items()
            ]
        except BadTable as bad:
            context["problems"] = bad.problems
        else:
            if outcome.checksum == checksum:
                counts = {"added": len(outcome.added), "changed": len(outcome.changed)}
                self.message_user(request, _("Imported. Added: %(added)s. Changed: %(changed)s.") % counts)
                return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")
            context |= {"outcome": outcome, "was_overtaken": bool(checksum)}
        return render(request, "admin/import.html", context)


class SpreadsheetAdmin(ImportingAdmin[Row]):
    """Adds an audit entry for each change that is made row by row."""

    def snapshot(self, row: Row) -> dict[str, str]:
        raise NotImplementedError

    @contextmanager
    def accounting(self, request: HttpRequest, keys: list[Any]) -> Iterator[None]:
        """Audits the changes made to these rows inside the block. The block may append to `keys`."""

        def snapshots() -> dict[Any, dict[str, str]]:
            return {row.pk: self.snapshot(row) for row in self.get_queryset(request).filter(pk__in=keys)}

        with transaction.atomic():
            before = snapshots()
            yield
            after = snapshots()
            changes = [Change(before.get(key), after.get(key)) for key in before | after]
            self.kind.account_for(signed_in(request), changes)

    def save_model(self, request: HttpRequest, obj: Row, form: Any, change: bool) -> None:
        """Does nothing. `save_related` saves the row with its many-to-many links as one change."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        keys = [form.instance.pk] if change else []
        with self.accounting(request, keys):
            form.instance.save()
            form.save_m2m()
            keys.append(form.instance.pk)

    def delete_model(self, request: HttpRequest, obj: Row) -> None:
        with self.accounting(request, [obj.pk]):
            obj.delete()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Hides what uses the row, because an administrator may not see reports, sites or dependencies."""
        deleted, _counts, _permissions, protected = super().get_deleted_objects(objs, request)
        if protected:
            return [], {}, set(), [_("It is in use.")]
        return deleted[:1], {}, set(), []

    def change_all(self, request: HttpRequest, rows: QuerySet[Row], **values: object) -> None:
        with self.accounting(request, list(rows.values_list("pk", flat=True))):
            self.message_user(request, _("Changed: %(count)s.") % {"count": rows.update(**values)})


def _uploaded(request: HttpRequest) -> tuple[str, bytes | None]:
    """Returns the upload's ticket and content. The database keeps it between steps, for any web process."""
    ticket = request.POST.get("ticket", "")
    if upload := request.FILES.get("file"):
        ticket = secrets.token_hex(16)
        cache.set(f"upload-{request.user.pk}-{ticket}", upload.read(FILE_LIMIT + 1), UPLOAD_KEPT_SECONDS)
    is_well_formed = len(ticket) == 32 and ticket.isascii() and ticket.isalnum()
    if not is_well_formed:
        return ticket, None
    return ticket, cache.get(f"upload-{request.user.pk}-{ticket}")

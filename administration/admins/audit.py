from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, re_path
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.guards import signed_in
from accounts.models import Action, AuditEntry
from administration.admins.base import ReadOnlyAdmin
from administration.site import site
from typed_values.times import format_utc
from vocabularies.spreadsheets.writing import download

_COLUMNS = ("actor", "actor_organisation", "action", "subject", "details")


@admin.register(AuditEntry, site=site)
class AuditAdmin(ReadOnlyAdmin[AuditEntry]):
    change_list_template = "admin/audit_list.html"
    list_display = fields = ("time", "who", "action", "subject", "what")
    list_display_links = None
    list_filter = ("action", "at")
    date_hierarchy = "at"
    search_fields = ("actor", "=actor_organisation", "subject")
    search_help_text = _("An email address, an organisation's code or an incident's ID.")
    ordering = ("-pk",)
    actions = None

    @admin.display(description=_("time"), ordering="at")
    def time(self, entry: AuditEntry) -> str:
        return format_utc(entry.at)

    @admin.display(description=_("who"))
    def who(self, entry: AuditEntry) -> str:
        if entry.actor and entry.actor_organisation:
            return f"{entry.actor} ({entry.actor_organisation})"
        if entry.actor:
            return entry.actor
        if entry.action == Action.SIGN_IN_FAILED:
            return str(_("Not signed in"))
        return str(_("Command line"))

    @admin.display(description=_("details"))
    def what(self, entry: AuditEntry) -> str:
        return entry.listed_changes or entry.details

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.export_view)
        return [
            re_path(r"^export\.(?P<extension>csv|xlsx)$", view, name="accounts_auditentry_export"),
            *super().get_urls(),
        ]

    def export_view(self, request: HttpRequest, extension: str) -> HttpResponseBase:
        try:
            entries: Any = self.get_changelist_instance(request).get_queryset(request)
        except IncorrectLookupParameters:
            self.message_user(request, _("A filter in that address is wrong. Nothing was exported."), "error")
            return redirect("admin:accounts_auditentry_changelist")
        audit.record(Action.EXPORTED, signed_in(request), "audit log")
        rows = (
            [format_utc(entry.at), *(getattr(entry, name) for name in _COLUMNS), entry.listed_changes]
            for entry in entries.iterator(1000)
        )
        return download(f"audit-log.{extension}", ("at", *_COLUMNS, "changes"), rows)

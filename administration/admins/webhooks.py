from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.guards import signed_in
from administration.admins.base import FoldedSearchAdmin
from administration.site import site
from exchange.forms import WebhookForm
from exchange.models import Webhook
from exchange.subscriptions import save_webhook


@admin.register(Webhook, site=site)
class WebhookAdmin(FoldedSearchAdmin[Webhook]):
    """An existing webhook can only be switched off or on. Its address and secret belong to its organisation."""

    autocomplete_fields = ("organisation",)
    list_display = ("host", "organisation", "is_active")
    search_fields = ("organisation__code", "organisation__name")
    ordering = ("organisation", "pk")
    actions = None

    @admin.display(description=_("host"))
    def host(self, webhook: Webhook) -> str:
        return str(webhook)

    def get_form(
        self, request: HttpRequest, obj: Webhook | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if obj is None:
            kwargs["form"] = WebhookForm
        return super().get_form(request, obj, change, **kwargs)

    def get_fields(self, request: HttpRequest, obj: Webhook | None = None) -> Any:
        return ("organisation", "host", "is_active") if obj else ("organisation", "url", "takes_exercises")

    def get_readonly_fields(self, request: HttpRequest, obj: Webhook | None = None) -> tuple[str, ...]:
        return ("organisation", "host") if obj else ()

    def audit_subject(self, row: Webhook) -> str:
        return f"{row.organisation_id} {row}"

    def has_delete_permission(self, request: HttpRequest, obj: Webhook | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Webhook, form: Any, change: bool) -> None:
        save_webhook(obj, actor=signed_in(request))

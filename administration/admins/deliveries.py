from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from administration.admins.base import ReadOnlyAdmin
from administration.site import site
from dependencies.warning.messages import without_warnings
from exchange.delivery.outbox import failed, retry
from exchange.models import Delivery, State


class OutcomeFilter(admin.SimpleListFilter):
    title = _("outcome")
    parameter_name = "outcome"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("failed", _("Failed")), *State.choices]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> QuerySet[Delivery]:
        if self.value() == "failed":
            return failed(queryset)
        return queryset.filter(state=self.value()) if self.value() else queryset


@admin.register(Delivery, site=site)
class DeliveryAdmin(ReadOnlyAdmin[Delivery]):
    """Never shows a message's subject or body, because being an administrator gives no access to reports."""

    list_display = ("created_at", "organisation", "channel", "purpose", "state", "attempts", "last_error")
    fields = (*list_display, "next_attempt_at", "sent_at")
    list_filter = (OutcomeFilter, "channel")
    search_fields = ("organisation__code", "organisation__name")
    ordering = ("-pk",)
    actions = ("try_again",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Delivery]:
        return without_warnings(super().get_queryset(request))

    @admin.action(description=_("Try again now"))
    def try_again(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> None:
        self.message_user(request, _("Queued again: %(count)s.") % {"count": retry(queryset)})

"""Deadline rules, with their steps."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.guards import signed_in
from accounts.models import Action
from administration.admins.base import BaseAdmin
from administration.site import site
from coordination.deadlines.rules import SHIPPED, load_shipped_rules
from coordination.models import DeadlineRule, Start, Step, StepTerms, Unit

MONTHS_LIMIT = 120
_TERMS = [field.name for field in StepTerms._meta.fields]


class StepFormSet(forms.BaseInlineFormSet[Step, DeadlineRule, Any]):
    def clean(self) -> None:
        super().clean()
        earlier_codes: list[str] = []
        for form in self.forms:
            values = getattr(form, "cleaned_data", {})
            if not values or values.get("DELETE"):
                continue
            if values.get("counts_from") == Start.STEP and values.get("earlier_step") not in earlier_codes:
                form.add_error("earlier_step", _("Give the code of a step that is above this one."))
            if values.get("counts_from") != Start.STEP and values.get("earlier_step"):
                form.add_error("earlier_step", _("Leave this empty, or count from an earlier step."))
            if values.get("unit") == Unit.MONTHS and values.get("amount", 0) > MONTHS_LIMIT:
                form.add_error("amount", _("Give at most %(limit)s months.") % {"limit": MONTHS_LIMIT})
            earlier_codes.append(values.get("code", ""))
        if not earlier_codes:
            raise forms.ValidationError(_("A rule needs at least one step."))


class StepInline(admin.StackedInline[Step, DeadlineRule]):
    model = Step
    formset = StepFormSet
    fields = (
        ("title", "code"),
        ("amount", "unit"),
        ("counts_from", "earlier_step"),
        "met_by",
        "remind_hours",
        "to_end_of_day",
        "past_weekend",
    )

    def get_extra(self, request: HttpRequest, obj: DeadlineRule | None = None, **kwargs: Any) -> int:
        return 0 if obj else 1


@admin.register(DeadlineRule, site=site)
class DeadlineRuleAdmin(BaseAdmin[DeadlineRule]):
    change_form_template = "admin/rule_form.html"
    inlines = (StepInline,)
    fields = ("title", "code", "is_default", "operators", "only_cyber")
    autocomplete_fields = ("operators",)
    list_display = ("shown_title", "is_default", "operator_count", "only_cyber")
    actions = None

    @admin.display(description=_("title"))
    def shown_title(self, rule: DeadlineRule) -> str:
        return str(rule)

    @admin.display(description=_("for these operators"))
    def operator_count(self, rule: DeadlineRule) -> int:
        return rule.operators.count()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        load_shipped_rules()
        return super().changelist_view(request, extra_context)

    def get_readonly_fields(self, request: HttpRequest, obj: DeadlineRule | None = None) -> tuple[str, ...]:
        return ("code",) if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: DeadlineRule | None = None) -> bool:
        """A shipped rule cannot be deleted, because `setup` would add it again."""
        return obj is None or obj.code not in SHIPPED

    def audit_subject(self, row: DeadlineRule) -> str:
        return f"deadline rule {row.code}"

    def save_model(self, request: HttpRequest, obj: DeadlineRule, form: Any, change: bool) -> None:
        """Does nothing. `save_related` saves the rule with its operators and steps as one change."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        rule = form.instance
        before = _snapshot(rule.pk) if change else None
        rule.save()
        super().save_related(request, form, formsets, change)
        self._record(request, rule, before, _snapshot(rule.pk))

    def delete_model(self, request: HttpRequest, obj: DeadlineRule) -> None:
        self._record(request, obj, _snapshot(obj.pk), None)
        obj.delete()

    def _record(
        self,
        request: HttpRequest,
        rule: DeadlineRule,
        before: audit.Snapshot | None,
        after: audit.Snapshot | None,
    ) -> None:
        if changes := audit.differences(before, after):
            audit.record(Action.LIST_CHANGED, signed_in(request), self.audit_subject(rule), changes=changes)


def _snapshot(key: int) -> dict[str, str]:
    rule = DeadlineRule.objects.get(pk=key)
    texts = {name: str(getattr(rule, name)) for name in ("title", "is_default", "only_cyber")}
    texts["operators"] = " ".join(rule.operators.order_by("pk").values_list("pk", flat=True))
    for step in rule.steps.all():
        for name in _TERMS:
            texts[f"{step.code}.{name}"] = str(getattr(step, name))
    return texts

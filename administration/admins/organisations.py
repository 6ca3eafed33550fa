from collections.abc import Iterator
from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import Q
from django.forms.models import ModelChoiceIterator
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.forms import DutyDeskForm, TypedField
from accounts.models import Kind, Organisation
from accounts.organisations import senders_to, snapshot_of
from administration.admins.spreadsheet import SpreadsheetAdmin
from administration.lists.organisations import ORGANISATIONS, link_faults, parse_code
from administration.site import site
from typed_values.countries import parse_country
from typed_values.text import parse_line
from typed_values.times import parse_time_zone
from vocabularies.languages import sort_key
from vocabularies.models import Sector


class _SortedChoices(ModelChoiceIterator[Sector]):
    """Sorts the choices by their names in the reader's language. The database has only the English names."""

    def __iter__(self) -> Iterator[Any]:
        if self.field.empty_label is not None:
            yield ("", self.field.empty_label)
        for row in sorted(self.queryset, key=sort_key):
            yield self.choice(row)


class OrganisationForm(DutyDeskForm):
    name = TypedField(parse_line, label=_("Name"))
    country = TypedField(
        parse_country, empty="", required=False, label=_("Country"), help_text=_("Its name or code.")
    )
    time_zone = TypedField(parse_time_zone, label=_("Time zone"), help_text=_("Such as Europe/Athens."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sectors: Any = self.fields["sector"]
        sectors.iterator = _SortedChoices
        sectors.queryset = Sector.objects.filter(Q(retired=False) | Q(pk=self.instance.sector_id))
        if self.instance._state.adding:
            self.initial["time_zone"] = ""
            self.fields["code"].help_text = _(
                "An operator has four letters, which start each incident ID. "
                "An authority has 2 to 12 letters, digits or hyphens. The code never changes."
            )

    def clean_code(self) -> object:
        parse = partial(parse_code, kind=self.cleaned_data.get("kind", ""))
        return TypedField(parse).clean(self.cleaned_data["code"])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        organisation = Organisation(
            code=data.get("code", self.instance.code), kind=data.get("kind", self.instance.kind)
        )
        if organisation.is_operator and not data.get("sector"):
            self.add_error("sector", _("An operator needs a sector."))
        for column in ("competent_authorities", "default_recipients"):
            kinds = {each.code: each.kind for each in data.get(column, [])}
            for fault in link_faults(column, organisation, list(kinds), kinds):
                self.add_error(column, fault)
        super().clean()
        return data


@admin.register(Organisation, site=site)
class OrganisationAdmin(SpreadsheetAdmin[Organisation]):
    kind = ORGANISATIONS
    form = OrganisationForm
    fieldsets = (
        (None, {"fields": ("kind", "code", "name", "category", "country", "time_zone")}),
        (_("Duty desk"), {"fields": ("email", "language", "phone")}),
        (
            _("For operators"),
            {
                "classes": ("for-operators",),
                "fields": (
                    "sector",
                    "authorised_person",
                    "competent_authorities",
                    "default_recipients",
                    "has_deadlines",
                ),
            },
        ),
    )
    autocomplete_fields = ("competent_authorities", "default_recipients")
    list_display = ("name", "code", "kind", "country", "email")
    list_filter = ("kind", "country")
    search_fields = ("code", "name", "email")
    shown_texts = {"name": str}
    actions = None

    def snapshot(self, row: Organisation) -> dict[str, str]:
        return snapshot_of(row)

    def delete_model(self, request: HttpRequest, obj: Organisation) -> None:
        # The operators that send reports to this organisation lose a recipient, and are notified.
        with self.accounting(request, [obj.pk, *senders_to({obj.pk})]):
            obj.delete()

    def get_readonly_fields(self, request: HttpRequest, obj: Organisation | None = None) -> tuple[str, ...]:
        return ("kind", "code") if obj else ()

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """If there is only one authority, it is preselected as a new operator's competent authority."""
        authorities = list(Organisation.objects.filter(kind=Kind.AUTHORITY)[:2])
        is_obvious = request.GET.get("kind") == Kind.OPERATOR and len(authorities) == 1
        return {"kind": request.GET.get("kind"), "competent_authorities": authorities if is_obvious else []}

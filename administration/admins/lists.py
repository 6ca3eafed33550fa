from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.editing import ChangesOnlyForm
from accounts.forms import TypedField
from administration.admins.spreadsheet import SpreadsheetAdmin
from administration.lists import hazards, sectors
from administration.site import site
from typed_values.text import parse_line, split_list
from vocabularies.languages import SOURCE_LANGUAGE, current_language, language_choices
from vocabularies.lookups import find_hazard, hazard_code_in
from vocabularies.models import Hazard, ListEntry, Sector
from vocabularies.scales import CAP_CATEGORIES

Entry = TypeVar("Entry", bound=ListEntry)


class OriginFilter(admin.SimpleListFilter):
    title = _("origin")
    parameter_name = "origin"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("shipped", _("Shipped list")), ("national", _("National addition"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() == "national":
            return queryset.filter(shipped={})
        if self.value() == "shipped":
            return queryset.exclude(shipped={})
        return queryset


class EntryForm(ChangesOnlyForm[Entry]):
    """The form for a list entry. `ListAdmin.get_form` adds a field for each translation."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial |= self.instance.all_translations()  # type: ignore[operator]
        source_language_name = dict(language_choices())[SOURCE_LANGUAGE]
        for name in self.instance.TRANSLATED:
            field = self.fields[name]
            field.label = f"{field.label} ({source_language_name})"

    def save(self, commit: bool = True) -> Entry:
        self.instance.set_translations(
            {key: self.cleaned_data[key] for key in self.instance.translation_keys()}
        )
        return super().save(commit)


class ListAdmin(SpreadsheetAdmin[Entry]):
    list_filter = ("retired", OriginFilter)
    actions = ("retire", "bring_back")

    def get_fieldsets(self, request: HttpRequest, obj: Entry | None = None) -> Any:
        translations = {
            "fields": list(self.model.translation_keys()),
            "description": _("Emptying a translation brings back the shipped one, or else the English."),
        }
        return [(None, {"fields": self.fields}), (_("Translations"), translations)]

    def get_form(
        self, request: HttpRequest, obj: Entry | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        names = dict(language_choices())
        fields = {
            key: TypedField(
                parse_line,
                empty="",
                required=False,
                label=f"{self.form.declared_fields[field].label} ({names[code]})",
                widget=forms.TextInput(attrs={"lang": code}),
            )
            for key, (field, code) in self.model.translation_keys().items()
        }
        return super().get_form(request, obj, change, form=type("Form", (self.form,), fields), **kwargs)

    def searched_texts(self, queryset: QuerySet[Entry]) -> Iterable[Sequence[Any]]:
        for entry in queryset:
            texts = [getattr(entry, name) for name in self.search_fields]
            yield (entry.pk, *texts, *entry.all_translations().values())

    @admin.display(description=_("origin"))
    def origin(self, entry: Entry) -> str:
        return str(_("National addition") if entry.is_national else _("Shipped list"))

    @admin.display(description=_("state"), ordering="retired")
    def state(self, entry: Entry) -> str:
        return str(_("Retired") if entry.retired else _("Offered"))

    @admin.action(description=_("Retire"))
    def retire(self, request: HttpRequest, queryset: QuerySet[Entry]) -> None:
        self.change_all(request, queryset, retired=True)

    @admin.action(description=_("Bring back"))
    def bring_back(self, request: HttpRequest, queryset: QuerySet[Entry]) -> None:
        self.change_all(request, queryset, retired=False)

    def has_delete_permission(self, request: HttpRequest, obj: Entry | None = None) -> bool:
        # A deleted shipped entry would be added again at the next start.
        return obj is not None and obj.is_national


class SectorForm(EntryForm[Sector]):
    sector = TypedField(parse_line, label=_("Sector"))
    subsector = TypedField(parse_line, empty="", required=False, label=_("Subsector"))
    entity_type = TypedField(parse_line, label=_("Type of entity"))
    source = TypedField(parse_line, empty="", required=False, label=_("Source"))

    def clean_code(self) -> object:
        return TypedField(sectors.parse_sector_code).clean(self.cleaned_data["code"])


@admin.register(Sector, site=site)
class SectorAdmin(ListAdmin[Sector]):
    kind = sectors.SECTORS
    form = SectorForm
    fields = ("code", "sector", "subsector", "entity_type", "source", "retired")
    list_display = ("entity", "branch", "code", "origin", "state")
    search_fields = ("code", "sector", "subsector", "entity_type")
    shown_texts = {"sector": str, "entity_type": lambda sector: sector.entity_label}

    def snapshot(self, row: Sector) -> dict[str, str]:
        return sectors.snapshot_of(row)

    @admin.display(description=_("type of entity"), ordering="entity_type")
    def entity(self, sector: Sector) -> str:
        return sector.entity_label

    @admin.display(description=_("sector"), ordering="sector")
    def branch(self, sector: Sector) -> str:
        return sector.group

    def get_readonly_fields(self, request: HttpRequest, obj: Sector | None = None) -> tuple[str, ...]:
        return ("code",) if obj else ()


class HazardForm(EntryForm[Hazard]):
    term = TypedField(parse_line, label=_("Term"), help_text=_("Reports already sent keep their wording."))
    synonyms = TypedField(
        split_list,
        empty=[],
        required=False,
        label=_("Synonyms"),
        help_text=_("Everyday words that suggest this term, with commas between them."),
    )
    cap_categories = forms.MultipleChoiceField(
        choices=[(level.value, level.value) for level in CAP_CATEGORIES],
        required=False,
        label=_("CAP categories"),
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["synonyms"] = ", ".join(self.instance.synonyms)

    def clean_term(self) -> str:
        term: str = self.cleaned_data["term"]
        if hazard_code_in(term):
            raise forms.ValidationError(_("Type words, not a code. National additions get no code."))
        return term

    def clean(self) -> dict[str, Any]:
        names = {field: self.cleaned_data.get(field) for field in ("term", *Hazard.translation_keys())}
        for field, message in hazards.name_clashes(self.instance, names, find_hazard):
            self.add_error(field, message)
        super().clean()
        return self.cleaned_data

    def clean_cap_categories(self) -> list[str]:
        """Keeps the stored order when the same boxes are ticked, so that this does not count as an edit."""
        chosen: list[str] = self.cleaned_data["cap_categories"]
        if set(chosen) == set(self.instance.cap_categories):
            return list(self.instance.cap_categories)
        return chosen


@admin.register(Hazard, site=site)
class HazardAdmin(ListAdmin[Hazard]):
    kind = hazards.HAZARDS
    form = HazardForm
    fields = ("term", "code", "synonyms", "cap_categories", "retired")
    readonly_fields = ("code",)
    list_display = ("term", "code", "suggested_for", "origin", "state")
    search_fields = ("term", "code", "older_term", "synonyms")
    shown_texts = {"term": lambda hazard: hazard.term}

    def snapshot(self, row: Hazard) -> dict[str, str]:
        return hazards.snapshot_of(row)

    def audit_subject(self, row: Hazard) -> str:
        return row.code or row.term

    def get_list_display(self, request: HttpRequest) -> Any:
        term, *others = self.list_display
        if current_language() == SOURCE_LANGUAGE:
            return [term, *others]
        return [term, "name", *others]

    @admin.display(description=_("Translations"))
    def name(self, hazard: Hazard) -> str:
        return str(hazard)

    @admin.display(description=_("synonyms"))
    def suggested_for(self, hazard: Hazard) -> str:
        return ", ".join(hazard.synonyms)

"""What the form's templates need to draw each field."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.models import Kind as OrganisationKind
from accounts.models import Organisation
from incidents.access import codes_told
from incidents.form import edits
from incidents.form.hints import ADD_TO_DESCRIPTION, CANCEL_REASON, HINTS
from incidents.form.inputs import ANIMAL_COLUMNS, PACKED, animal_rows, field_of, unpack
from incidents.form.layout import Layout, lay_out_form
from incidents.form.posting import MAY_BE_NOT_KNOWN
from incidents.form.readings import KINDS_WITH_READING, reading_of
from incidents.form.sites import SITES_LISTED, site_inputs
from incidents.form.state import DraftState
from incidents.losses import GROUP_LIMIT
from incidents.prepared.texts import prepared_fields
from incidents.table import ATTACHMENTS, Field, Kind, ReportType, Rule, answered_fields, label_in
from incidents.validation import Errors
from typed_values.times import time_zone_names
from vocabularies import scales
from vocabularies.languages import labelled, sort_key
from vocabularies.lookups import find_hazard, reader_term
from vocabularies.models import Hazard, Sector
from vocabularies.scales import Scale
from vocabularies.suggestions import suggest_hazards

AUTHORITIES_OFFERED = 12
_OWN_TEMPLATE = {
    Kind.ANIMALS,
    Kind.ATTACHMENTS,
    Kind.CHOICE,
    Kind.FLAG,
    Kind.HAZARD,
    Kind.HUMAN_LOSSES,
    Kind.NARRATIVE,
    Kind.POLYGON,
    Kind.RECIPIENTS,
    Kind.SECTOR,
    Kind.TIME,
}
_SCALES = {
    Kind.BOOLEAN: scales.YES_OR_NO,
    Kind.HUMAN_LOSSES: scales.HUMAN_LOSS_STATUS,
    Kind.ANIMALS: scales.ANIMAL_STATUS,
}
_KEYBOARDS = {Kind.PHONE: "tel", Kind.EMAIL: "email", Kind.COUNT: "numeric", Kind.PERCENT: "decimal"}


@dataclass
class FormField:
    row: Field
    form: "ReportForm"

    @property
    def name(self) -> str:
        return self.row.name

    @property
    def label(self) -> StrOrPromise:
        return label_in(self.row, self.form.report_type)

    @property
    def hint(self) -> StrOrPromise:
        if self.name == "description" and self.form.report_type == ReportType.CANCEL:
            return CANCEL_REASON
        if self.name == "description" and (self.form.state.latest or self.is_prepared):
            return ADD_TO_DESCRIPTION
        return HINTS.get(self.name, "")

    @property
    def required(self) -> bool:
        return self.row.rule(self.form.report_type) == Rule.REQUIRED and not self.form.is_for_preparing

    @property
    def may_be_not_known(self) -> bool:
        return (
            self.name in MAY_BE_NOT_KNOWN
            and self.row.rule(self.form.report_type) == Rule.REQUIRED
            and (self.form.report_type != ReportType.CANCEL)
        )

    @property
    def is_prepared(self) -> bool:
        return self.name in self.form.prepared

    @property
    def template(self) -> str:
        kind = Kind.CHOICE if self.row.kind is Kind.BOOLEAN else self.row.value_kind
        return f"form/fields/{kind if kind in _OWN_TEMPLATE else Kind.LINE}.html"

    @property
    def keyboard(self) -> str:
        return _KEYBOARDS.get(self.row.value_kind, "text")

    @property
    def text(self) -> str:
        text = self.form.shown(self.name)
        return unpack(text).get(self.name, "") if self.name in PACKED else text

    @property
    def scale(self) -> Scale | None:
        return self.row.scale or _SCALES.get(self.row.value_kind)

    @property
    def chosen(self) -> str:
        level = self.scale.find(self.text) if self.scale and self.text else None
        return level.value if level else ""

    @property
    def errors(self) -> list[str]:
        return self.form.errors.get(self.name, [])

    @property
    def needs_showing(self) -> bool:
        """Whether the fold that holds this field should start open."""
        is_missing = self.required and not self.text.strip()
        return bool(self.errors or self.versions or is_missing or self.name in self.form.state.draft.edits)

    @property
    def versions(self) -> list[dict[str, Any]]:
        disputed_inputs: list[dict[str, Any]] = []
        for name, versions in self.form.versions.items():
            if field_of(name) != self.name:
                continue
            others = []
            for version in versions:
                text = version["text"]
                others.append(
                    {**version, "shown": self._in_words(text), "mark": edits.fingerprint(name, text)}
                )
            disputed_inputs.append({"input": name, "others": others})
        return disputed_inputs

    @property
    def typed_by(self) -> str:
        """The name of the colleague who typed the text, or "" if no colleague did."""
        by = self.form.state.draft.edits.get(self.name, {}).get("by", "")
        return by if by != self.form.state.person.name else ""

    @property
    def has_room_for_reading(self) -> bool:
        """Whether space is reserved for a reading, so that the form does not move when the reading arrives."""
        return self.row.kind in KINDS_WITH_READING - {Kind.POLYGON} or self.row.kind is Kind.HAZARD

    @cached_property
    def reading(self) -> str:
        """How typed text was understood. A prefilled value needs no reading, except a long outline."""
        state = self.form.state
        names = ("latitude", "longitude") if self.name == "latitude" else (self.name,)
        is_typed = any(name in state.draft.edits for name in names) or self.row.kind is Kind.POLYGON
        has_text = any(self.form.inputs.get(name, "").strip() for name in names)
        if not (is_typed and has_text) or any(name in state.validated.errors for name in names):
            return ""
        return reading_of(self.row, state.validated.values)

    @property
    def remarks(self) -> list[str]:
        return [*self.form.state.validated.remarks.get(self.name, []), *self.form.remarks.get(self.name, [])]

    @cached_property
    def suggestions(self) -> list[Hazard]:
        """Accepted terms for a hazard that is in the officer's own words."""
        if self.row.kind is not Kind.HAZARD or self.name not in self.form.state.draft.edits:
            return []
        text = self.form.state.validated.values[self.name]
        return suggest_hazards(text, limit=3) if text and not find_hazard(text) else []

    @property
    def has_notes(self) -> bool:
        return any((self.errors, self.versions, self.typed_by, self.reading, self.remarks, self.suggestions))

    def _in_words(self, text: str) -> str:
        if self.row.kind is Kind.HAZARD:
            return reader_term(text)
        if self.name not in PACKED:
            return self._level_label(text)
        parts = unpack(text)
        status = self._level_label(parts.pop(self.name, ""))
        counts = [labelled(_part_label(name), typed) for name, typed in parts.items()]
        return "; ".join([status, *counts])

    def _level_label(self, text: str) -> str:
        level = self.scale.find(text) if self.scale and text else None
        return str(level.label) if level else text


class ReportForm:
    def __init__(
        self,
        state: DraftState,
        errors: Errors,
        *,
        spare_animal_rows: int = 1,
        remarks: Errors | None = None,
        is_for_preparing: bool = False,
    ) -> None:
        self.state = state
        self.errors = errors
        self.remarks = remarks or {}
        self.report_type = state.draft.type
        self.inputs = state.inputs
        self.versions = state.versions
        self.is_for_preparing = is_for_preparing
        self.prepared = prepared_fields(state)
        rows = answered_fields(self.report_type)
        if is_for_preparing:
            rows = [row for row in rows if row.kind is not Kind.TIME]
        elif ATTACHMENTS.applies_to(self.report_type):
            rows.append(ATTACHMENTS)
        self.fields = {row.name: FormField(row, self) for row in rows}
        self._losses = unpack(self.inputs.get("human_losses", ""))
        self._animals = unpack(self.inputs.get("animals", ""))
        self._animal_rows = min(animal_rows(self._animals) + spare_animal_rows, GROUP_LIMIT)

    def shown(self, name: str) -> str:
        """Returns an input's text for the reader.

        A draft holds a listed hazard as the list's term, so that colleagues can use different languages.
        """
        text = self.inputs.get(name, "")
        return reader_term(text) if name == "hazard" else text

    @property
    def seen(self) -> str:
        return json.dumps(edits.fingerprints(self.inputs), separators=(",", ":"))

    @cached_property
    def layout(self) -> Layout:
        return lay_out_form(self.state, self.fields)

    def _names_in_order(self) -> list[str]:
        names: list[str] = []
        for group in (*self.layout.first, *self.layout.folded):
            names.extend(group.names)
        return names

    @cached_property
    def unanswered(self) -> list[str]:
        """The required fields that are empty, in the form's order. A position counts as one answer."""
        names = self._names_in_order()
        empty = [name for name in names if self.fields[name].required and not self.fields[name].text.strip()]
        return [name for name in empty if name != "longitude" or "latitude" not in empty]

    @property
    def faulty(self) -> list[FormField]:
        names = self._names_in_order()
        in_order = dict.fromkeys(["recipients", "classification", *names, ATTACHMENTS.name])
        return [self.fields[name] for name in in_order if name in self.errors and name in self.fields]

    @property
    def disputed(self) -> list[FormField]:
        return [field for field in self.fields.values() if field.versions]

    @property
    def geometry(self) -> dict[str, object]:
        values = self.state.validated.values
        return {name: values.get(name) for name in ("latitude", "longitude", "radius", "polygon")}

    @cached_property
    def recipients(self) -> list[dict[str, object]]:
        """The chosen and the usual recipients. If there are only a few authorities, all of them are offered."""
        operator = self.state.operator
        locked = operator.competent_codes()
        chosen = self.inputs["recipients"].split(",")
        participants = self.state.exercise_rules.participants
        if participants is None:
            authorities = Organisation.objects.filter(
                kind=OrganisationKind.AUTHORITY, country__in=[operator.country, ""]
            )
            others = [*authorities.values_list("pk", flat=True)[: AUTHORITIES_OFFERED + 1]]
            codes = {*locked, *chosen, *self.state.prefilled_values["recipients"]}
            if len(others) <= AUTHORITIES_OFFERED:
                codes.update(others)
        else:
            codes = set(participants) - {operator.code}
        offered = Organisation.objects.filter(pk__in=codes)
        return [
            {"organisation": each, "locked": each.code in locked, "chosen": each.code in chosen}
            for each in sorted(offered, key=lambda each: (each.code not in locked, sort_key(each.name)))
        ]

    @property
    def chosen_recipients(self) -> list[object]:
        return [each["organisation"] for each in self.recipients if each["chosen"] or each["locked"]]

    @property
    def classification(self) -> StrOrPromise:
        level = scales.CLASSIFICATION.find(self.inputs["classification"])
        return level.label if level else ""

    @cached_property
    def ever_told(self) -> QuerySet[Organisation]:
        """The organisations that get a cancel report: all that were sent any report of the incident."""
        reports = []
        if self.state.latest:
            reports = list(self.state.latest.incident.reports.only("recipients", "exercise"))
        codes = codes_told(self.state.operator, reports)
        return Organisation.objects.filter(pk__in=codes)

    @property
    def more_recipients(self) -> str:
        return self.inputs.get("recipients-more", "")

    @property
    def sites(self) -> list[tuple[int, str, str]]:
        sites = sorted(self.state.sites, key=sort_key)
        return [(site.pk, site.name, json.dumps(site_inputs(site))) for site in sites]

    @property
    def has_many_sites(self) -> bool:
        return self.state.person.employer.sites.all()[SITES_LISTED:].exists()

    @property
    def sectors(self) -> list[Sector]:
        offered = Sector.objects.filter(Q(retired=False) | Q(pk=self.inputs["sector"]))
        return sorted(offered, key=lambda sector: (sort_key(sector.group), sort_key(sector.entity_label)))

    @property
    def hazards(self) -> list[tuple[str, str]]:
        """Each hazard's name, and the other words by which a search finds it."""
        hazards = []
        for hazard in sorted(Hazard.objects.filter(retired=False), key=sort_key):
            other_words = [*hazard.everyday_words, hazard.older_term, hazard.code, *hazard.names]
            hazards.append((str(hazard), "|".join(filter(None, other_words))))
        return hazards

    @property
    def time_zones(self) -> list[str]:
        return [name for name in time_zone_names() if name.startswith("Europe/") or name == "UTC"]

    @property
    def count_groups(self) -> list[tuple[str, list[tuple[scales.Level, str]]]]:
        groups = []
        for title, scale in (
            (_("Casualties"), scales.CASUALTY_COUNTS),
            (_("Or the same people by triage"), scales.TRIAGE_COUNTS),
        ):
            counts = [(level, self._losses.get(f"human_losses-{level.value}", "")) for level in scale]
            groups.append((title, counts))
        return groups

    @property
    def animal_table(self) -> list[list[tuple[str, StrOrPromise, str]]]:
        table = []
        for row in range(self._animal_rows):
            names = [f"animals-{row}-{column}" for column in ANIMAL_COLUMNS]
            table.append([(name, _part_label(name), self._animals.get(name, "")) for name in names])
        return table


def _part_label(input_name: str) -> StrOrPromise:
    part = input_name.rpartition("-")[2]
    scale = scales.ANIMAL_COUNTS if field_of(input_name) == "animals" else scales.HUMAN_COUNTS
    return _("Species") if part == "species" else scale[part].label

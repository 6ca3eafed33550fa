"""The order of the form. It asks first for what this report is likely to say, and folds the rest.

A field of Table 1 that no group names goes after its neighbour in the table. So a new field needs no change here.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from incidents.form.state import DraftState
from incidents.models import Report
from incidents.table import FIELDS, SECTIONS, Kind, ReportType, Rule, Source, answered_fields


@dataclass(frozen=True)
class Group:
    key: str
    title: StrOrPromise
    # Each row is one field's name, or two names that stand side by side.
    rows: tuple[str, ...]
    # The fields whose texts are shown beside the title while it is folded.
    summarised: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return " ".join(self.rows).split()

    def with_only(self, names: Collection[str]) -> "Group":
        rows = [" ".join(name for name in row.split() if name in names) for row in self.rows]
        return replace(self, rows=tuple(filter(None, rows)))


@dataclass(frozen=True)
class Layout:
    first: list[Group]
    folded: list[Group]


# fmt: off
_WHAT = Group("what", _("What happened"), ("hazard", "description", "occurred_at", "incident_type"), ("hazard",))
_PLACE = Group("place", _("Where"), ("area", "latitude longitude"), ("area",))
_IMPACTS = Group("impacts", _("Risk and impacts"), (
    "severity", "urgency", "priority", "impacts", "impact_scale", "certainty", "service_affected",
    "human_losses", "recovery_time",
), ("service_affected",))
_CONTACT = Group("contact", _("Your details"), (
    "business_name", "sector", "reporter authorised_person", "phone email", "country time_zone",
), ("reporter", "phone"))
_FURTHER = (
    Group("extent", _("Radius, elevation and polygon"), ("radius elevation", "polygon"), ("radius",)),
    Group("access", _("Access for responders"), ("accessibility",), ("accessibility",)),
    Group("others", _("Animals, other infrastructure and vulnerabilities"), (
        "animals", "external_impacts", "vulnerabilities",
    ), ("external_impacts", "vulnerabilities")),
    Group("article-15", _("Users affected, duration and countries"), (
        "users_affected users_affected_percent", "aware_at", "restored_at", "isolated_area",
        "affected_countries", "detailed",
    ), ("users_affected", "affected_countries")),
    Group("actions", _("Actions and resources"), (
        "actions_in_place", "alternative", "alternative_provider", "actions", "resources",
    ), ("actions", "resources")),
    Group("link", _("Linked incident"), ("linked_incident", "linked_incident_id"), ("linked_incident_id",)),
)
# They are at the top of the form, in templates/form/identity.html.
_ADDRESSING = ("recipients", "classification")
_USUALLY_CHANGES = (
    "description", "severity", "urgency", "priority", "human_losses", "users_affected", "recovery_time",
)
# A final report asks again for these levels, because they do not fit an incident that is over.
_UNFIT_WHEN_OVER = {
    "urgency": ("immediate", "expected", "future"),
    "priority": ("extremely_critical", "critical", "standard"),
    "severity": ("unknown",),
    "impact_scale": ("unknown",),
    "certainty": ("somewhat_confident", "unsure", "no_confidence"),
}
# fmt: on


def lay_out_form(state: DraftState, names: Collection[str]) -> Layout:
    """The layout does not depend on what was typed, so that no field moves while someone works on the form."""
    groups = {group.key: group for group in all_groups()}
    first = _first_groups(state, groups)
    if state.draft.is_on_behalf:
        contact = replace(groups["contact"], title=_("The operator's details"))
        first.insert(len(first) if state.latest else 0, contact)
    placed = {name for group in first for name in group.names}
    rest = [name for name in names if name not in placed]
    groups["what"] = replace(groups["what"], title=_("More on what happened"))
    folded = [group.with_only(rest) for group in groups.values()]
    return Layout([group.with_only(names) for group in first], [group for group in folded if group.rows])


def all_groups() -> list[Group]:
    """Together they have every field that a person answers, apart from those at the top of the form."""
    groups = [_WHAT, _PLACE, _IMPACTS, *_FURTHER, _CONTACT]
    answered = {field.name for report_type in ReportType for field in answered_fields(report_type)}
    for section in SECTIONS:
        in_section = [field.name for field in section.fields]
        for place, name in enumerate(in_section):
            has_group = any(name in group.names for group in groups)
            if name in answered and name not in _ADDRESSING and not has_group:
                nearest_first = [*reversed(in_section[:place]), *in_section[place + 1 :]]
                _add_after_neighbour(groups, name, nearest_first)
    return groups


def _add_after_neighbour(groups: list[Group], name: str, neighbours: Sequence[str]) -> None:
    for neighbour in neighbours:
        for group_number, group in enumerate(groups):
            for row_number, row in enumerate(group.rows, start=1):
                if neighbour in row.split():
                    rows = (*group.rows[:row_number], name, *group.rows[row_number:])
                    groups[group_number] = replace(group, rows=rows)
                    return
    raise LookupError(f"No field of the section of {name} has a group. Add one in incidents/form/layout.py.")


def _first_groups(state: DraftState, groups: dict[str, Group]) -> list[Group]:
    draft, latest = state.draft, state.latest
    if draft.type == ReportType.CANCEL:
        return [Group("first", _WHAT.title, ("description",))]
    if latest is None and draft.prepared:
        return _after_preparing(state, groups)
    if latest is None:
        return [groups["what"], groups["place"], groups["impacts"]]
    # These texts are never carried over, so the offer to repeat them must be in sight.
    offered = []
    for name, field in FIELDS.items():
        if field.source is Source.NOTHING and field.kind is Kind.NARRATIVE and latest.value(name):
            offered.append(name)
    if draft.type == ReportType.UPDATE:
        return [Group("first", _("What is new"), (*_USUALLY_CHANGES, *offered))]
    rows = ("restored_at", *_unfit_levels(latest), "description", "human_losses", *offered, "detailed")
    return [Group("first", _("How it ended"), rows)]


def _unfit_levels(latest: Report) -> list[str]:
    return [name for name, unfit in _UNFIT_WHEN_OVER.items() if latest.value(name) in unfit]


def _after_preparing(state: DraftState, groups: dict[str, Group]) -> list[Group]:
    """The time, the description, and whatever else is required and was not prepared."""
    required = [name for name, field in FIELDS.items() if field.rule(ReportType.INITIAL) == Rule.REQUIRED]
    missing = {name for name in required if not state.prefilled.get(name)}
    rows = dict.fromkeys(["occurred_at", "description", *groups["what"].with_only(missing).rows])
    # The officer must see numbers of people that were written in advance.
    if "counted" in state.prefilled["human_losses"]:
        rows["human_losses"] = None
    first = [Group("first", _WHAT.title, tuple(rows))]
    if missing & set(groups["place"].names):
        first.append(groups["place"])
    if missing & set(groups["impacts"].names):
        first.append(groups["impacts"].with_only(missing))
    return first

"""Table 1 of CWA 18024 as data. The form, the API, the sheet and the change view all read it.

Each row's four letters are its rule in an initial, update, final and cancel report: see `Rule`.
CONTRIBUTING.md says how to add a field.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from vocabularies import scales
from vocabularies.scales import Scale

# A report's fields by name, parsed. None is "not stated".
Values = dict[str, Any]


class ReportType(StrEnum):
    INITIAL = "initial"
    UPDATE = "update"
    FINAL = "final"
    CANCEL = "cancel"

    @property
    def label(self) -> StrOrPromise:
        return scales.REPORT_TYPE[self].label


_COLUMNS: dict[str, int] = {report_type: index for index, report_type in enumerate(ReportType)}


class Rule(StrEnum):
    REQUIRED = "R"
    OPTIONAL = "O"
    AUTOMATIC = "A"
    NOT_APPLICABLE = "-"


class Source(Enum):
    """What fills a field before anyone types."""

    LATEST_REPORT = auto()
    ORGANISATION = auto()  # In an initial report. Later reports take the latest report's value.
    PERSON = auto()
    NOTHING = auto()


class Kind(StrEnum):
    """Decides how a value is parsed, typed and shown."""

    ANIMALS = auto()
    ATTACHMENTS = auto()
    BOOLEAN = auto()
    CHOICE = auto()
    COUNT = auto()
    COUNTRIES = auto()
    COUNTRY = auto()
    ELEVATION = auto()
    EMAIL = auto()
    FLAG = auto()
    HAZARD = auto()
    HUMAN_LOSSES = auto()
    ID = auto()
    LATITUDE = auto()
    LINE = auto()
    LONGITUDE = auto()
    NARRATIVE = auto()
    PERCENT = auto()
    PHONE = auto()
    POLYGON = auto()
    RADIUS = auto()
    RECIPIENTS = auto()
    SECTOR = auto()
    TIME = auto()
    TIME_ZONE = auto()


@dataclass(frozen=True)
class Field:
    name: str
    clause: str  # The subclause of 4.3.1. Empty if the standard has none for this field.
    rules: str  # One Rule each for an initial, update, final and cancel report.
    kind: Kind | Scale
    label: StrOrPromise
    source: Source = Source.LATEST_REPORT
    default: str | bool | None = None

    @property
    def scale(self) -> Scale | None:
        return self.kind if isinstance(self.kind, Scale) else None

    @property
    def value_kind(self) -> Kind:
        return Kind.CHOICE if isinstance(self.kind, Scale) else self.kind

    def rule(self, report_type: str) -> Rule:
        return Rule(self.rules[_COLUMNS[report_type]])

    def applies_to(self, report_type: str) -> bool:
        return self.rule(report_type) != Rule.NOT_APPLICABLE


@dataclass(frozen=True)
class Section:
    title: StrOrPromise
    fields: tuple[Field, ...]


_ORGANISATION, _PERSON, _NOTHING = Source.ORGANISATION, Source.PERSON, Source.NOTHING

# fmt: off
IDENTITY = Section(_("User and incident identifier"), (
    Field("type", "1.1", "RRRR", scales.REPORT_TYPE, _("Report type"), _NOTHING),
    Field("id", "1.2", "AAAA", Kind.ID, _("Incident ID"), _NOTHING),
    Field("classification", "", "OOOO", scales.CLASSIFICATION, _("Classification"), default="unclassified"),
    Field("recipients", "1.3", "RRRA", Kind.RECIPIENTS, _("Recipients"), _ORGANISATION),
    Field("linked_incident", "1.4", "OOOO", scales.LINKED_INCIDENT, _("Linked incident")),
    Field("linked_incident_id", "1.5", "OOOO", Kind.ID, _("Linked incident ID")),
    Field("created_at", "1.6, 1.7", "AAAA", Kind.TIME, _("Report created"), _NOTHING),
    Field("business_name", "1.8", "RRRR", Kind.LINE, _("Business name"), _ORGANISATION),
    Field("sector", "1.9", "RRRR", Kind.SECTOR, _("Sector"), _ORGANISATION),
    Field("reporter", "1.10", "RRRR", Kind.LINE, _("Reported by"), _PERSON),
    Field("authorised_person", "1.11", "OOOO", Kind.LINE, _("Authorised person"), _ORGANISATION),
    Field("phone", "1.12", "RRRR", Kind.PHONE, _("Telephone"), _PERSON),
    Field("email", "1.13", "RRRR", Kind.EMAIL, _("Email"), _PERSON),
    Field("country", "1.14", "OOOO", Kind.COUNTRY, _("Country"), _ORGANISATION),
))
DESCRIPTION = Section(_("Incident description"), (
    Field("occurred_at", "2.1, 2.2", "RRR-", Kind.TIME, _("Time of occurrence")),
    Field("time_zone", "", "OOOO", Kind.TIME_ZONE, _("Time zone"), _ORGANISATION),
    Field("certainty", "2.3", "RRR-", scales.CERTAINTY, _("Certainty")),
    Field("area", "2.4", "RRR-", Kind.LINE, _("Area")),
    Field("latitude", "2.5", "RRR-", Kind.LATITUDE, _("Latitude")),
    Field("longitude", "2.5", "RRR-", Kind.LONGITUDE, _("Longitude")),
    Field("elevation", "2.5", "OOO-", Kind.ELEVATION, _("Elevation")),
    Field("radius", "2.5", "OOO-", Kind.RADIUS, _("Radius")),
    Field("polygon", "2.5", "OOO-", Kind.POLYGON, _("Polygon")),
    Field("description", "2.6", "RRRR", Kind.NARRATIVE, _("Description")),
    Field("accessibility", "2.7", "OOO-", Kind.NARRATIVE, _("Accessibility")),
))
IMPACT = Section(_("Risk and impact description"), (
    Field("incident_type", "3.1", "RRR-", scales.INCIDENT_TYPE, _("Incident type")),
    Field("hazard", "3.2", "RRR-", Kind.HAZARD, _("Hazard")),
    Field("severity", "3.3", "OOO-", scales.SEVERITY, _("Severity"), default="unknown"),
    Field("urgency", "3.4", "OOO-", scales.URGENCY, _("Urgency"), default="unknown"),
    Field("priority", "3.5", "OOO-", scales.PRIORITY, _("Priority"), default="not_assessed"),
    Field("impacts", "3.6", "RRR-", Kind.NARRATIVE, _("Impacts")),
    Field("impact_scale", "3.7", "RRR-", scales.IMPACT_SCALE, _("Scale of impacts")),
    Field("service_affected", "3.8", "RRO-", Kind.LINE, _("Service affected")),
    Field("human_losses", "3.9", "RRR-", Kind.HUMAN_LOSSES, _("Human losses")),
    Field("animals", "3.10", "OOO-", Kind.ANIMALS, _("Affected animals")),
    Field("external_impacts", "3.11", "OOO-", Kind.NARRATIVE, _("External impacts")),
    Field("recovery_time", "3.12", "RRO-", Kind.LINE, _("Recovery time")),
    Field("vulnerabilities", "3.13", "OOO-", Kind.NARRATIVE, _("Vulnerabilities"), _NOTHING),
))
ACTIONS = Section(_("Actions"), (
    Field("actions_in_place", "4.1", "OOO-", scales.ACTIONS_IN_PLACE, _("Actions in place")),
    Field("alternative", "4.2", "OOO-", scales.ALTERNATIVE, _("Alternative infrastructure")),
    Field("alternative_provider", "4.2", "OOO-", Kind.LINE, _("Alternative provider")),
    Field("actions", "4.3", "OOO-", Kind.NARRATIVE, _("Description of actions")),
))
RESOURCES = Section(_("Resources"), (
    Field("resources", "5.1", "OOO-", Kind.NARRATIVE, _("Resources in use")),
))
ARTICLE_15 = Section(_("Directive (EU) 2022/2557, Article 15"), (
    Field("aware_at", "", "OOO-", Kind.TIME, _("Operator aware")),
    Field("users_affected", "", "OOO-", Kind.COUNT, _("Users affected")),
    Field("users_affected_percent", "", "OOO-", Kind.PERCENT, _("Share of users")),
    Field("restored_at", "", "OOO-", Kind.TIME, _("Service restored")),
    Field("isolated_area", "", "OOO-", Kind.BOOLEAN, _("Isolated area")),
    Field("affected_countries", "", "OOO-", Kind.COUNTRIES, _("Countries affected")),
    Field("detailed", "", "-OO-", Kind.FLAG, _("Detailed report"), _NOTHING, default=False),
))
# fmt: on

SECTIONS = (IDENTITY, DESCRIPTION, IMPACT, ACTIONS, RESOURCES, ARTICLE_15)
FIELDS = {field.name: field for section in SECTIONS for field in section.fields}
# The standard has no field for files. They are asked for and shown like a field, but have their own parser.
ATTACHMENTS = Field("attachments", "", "OOO-", Kind.ATTACHMENTS, _("Photos and documents"), _NOTHING)
FIELDS_AND_ATTACHMENTS = FIELDS | {ATTACHMENTS.name: ATTACHMENTS}


def answered_fields(report_type: str) -> list[Field]:
    """The fields that the person fills in for this type of report."""
    return [
        field
        for field in FIELDS.values()
        if field.rule(report_type) in (Rule.REQUIRED, Rule.OPTIONAL) and field.name != "type"
    ]


def label_in(field: Field, report_type: str) -> StrOrPromise:
    if field.name == "description" and report_type == ReportType.CANCEL:
        return _("Reason for cancelling")
    return field.label

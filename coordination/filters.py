"""The filters that the inbox, map, statistics, exports and API share."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import reduce
from operator import or_
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts import audit
from accounts.directory import parse_organisations
from accounts.models import Action, Person
from coordination.deadlines.states import State, deadlines_for
from coordination.models.deadlines import ARTICLE_15
from incidents.access import incidents_for, parse_exercise
from incidents.models import IncidentAccess, Status
from incidents.search import matching
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.countries import parse_country
from typed_values.dates import parse_date
from typed_values.text import fold, is_blank, parse_line, printable, split_list, squash
from vocabularies import scales
from vocabularies.lookups import find_hazard, parse_hazard, parse_sector, terms_by_synonym
from vocabularies.models import Sector
from vocabularies.scales import Level, Scale

VALUE_LIMIT = 50
STATUS = Scale.of(Status.choices)
ACKNOWLEDGED = Scale(Level("no", _("Not acknowledged")), Level("yes", _("Acknowledged")))
DETAILED_REPORT = Scale(*(Level(state.value, state.label) for state in (State.OVERDUE, State.PENDING)))
INCIDENT_TYPES = Scale(*scales.INCIDENT_TYPE, Level("threat", _("Any threat")))
ASSIGNED = Scale(Level("me", _("To me")), Level("nobody", _("To nobody")))


@dataclass(frozen=True)
class Filter:
    label: StrOrPromise
    condition: Callable[[str, Person], Q]
    scale: Scale | None = None
    # Whether commas separate several values. An incident then has to match only one of them.
    is_list: bool = True
    # Gives the organisation's own choices for a person and an exercise. If there are none, the filter is not
    # offered.
    choices: Callable[[Person, str], dict[str, str]] | None = None


def _coded(name: str, label: StrOrPromise, scale: Scale) -> Filter:
    return Filter(label, lambda text, _person: Q(**{name: scale.parse(text)}), scale)


def _incident_type(text: str, person: Person) -> Q:
    value = INCIDENT_TYPES.parse(text)
    return ~Q(incident_type="true_incident") if value == "threat" else Q(incident_type=value)


def _affected_country(text: str, person: Person) -> Q:
    """The country where it happened is affected, whether the officer lists it or not."""
    code = parse_country(text)
    return Q(country=code) | Q(other_countries__contains=code)


def _sector(text: str, person: Person) -> Q:
    """Matches a sector's code, or the first parts of a code for a whole branch, such as transport.rail."""
    code = text.lower()
    branch = Sector.objects.filter(Q(code=code) | Q(code__startswith=f"{code}."))
    codes = list(branch.values_list("pk", flat=True))
    return Q(sector__in=codes or [parse_sector(text)])


def _hazard(text: str, person: Person) -> Q:
    """A term finds its synonyms too, and a synonym finds its term."""
    terms = terms_by_synonym()
    listed = find_hazard(parse_hazard(text)) or terms.get(squash(text))
    if listed is None:
        return Q(unlisted_hazard=fold(text))
    own = IncidentAccess.objects.filter(organisation=person.employer, listed_hazard=None)
    wordings = own.order_by().values_list("unlisted_hazard", flat=True).distinct()
    synonyms = [wording for wording in wordings if terms.get(squash(wording)) == listed]
    return Q(unlisted_hazard__in=[fold(text), *synonyms]) | Q(listed_hazard=listed)


def _midnight(text: str, person: Person, *, days_later: int = 0) -> datetime:
    day = parse_date(text) + timedelta(days=days_later)
    return datetime.combine(day, time(), ZoneInfo(person.employer.time_zone))


def _assigned(text: str, person: Person) -> Q:
    return Q(handling__assigned_to=person if ASSIGNED.parse(text) == "me" else None)


def _detailed_report(text: str, person: Person) -> Q:
    owed = deadlines_for(person, incidents_for(person)).filter(rule_code=ARTICLE_15, code="detailed")
    return Q(incident__in=owed.filter(state=DETAILED_REPORT.parse(text)).values("clock"))


# Higher apps add their own filters when they start.
FILTERS = {
    "q": Filter(_("Search"), lambda text, _person: matching(text), is_list=False),
    "status": _coded("status", _("Status"), STATUS),
    "severity": _coded("severity", _("Severity"), scales.SEVERITY),
    "priority": _coded("priority", _("Priority"), scales.PRIORITY),
    "urgency": _coded("urgency", _("Urgency"), scales.URGENCY),
    "incident_type": Filter(_("Threat or incident"), _incident_type, INCIDENT_TYPES),
    "sector": Filter(_("Sector"), _sector),
    "hazard": Filter(_("Hazard"), _hazard, is_list=False),
    "country": Filter(_("Country"), lambda text, _person: Q(country=parse_country(text))),
    "affected_country": Filter(_("Affected country"), _affected_country),
    "operator": Filter(
        _("Operator"), lambda text, _person: Q(operator__in=parse_organisations([text])), is_list=False
    ),
    "from": Filter(
        _("Occurred from"), lambda text, person: Q(occurred_at__gte=_midnight(text, person)), is_list=False
    ),
    "to": Filter(
        _("Occurred until"),
        lambda text, person: Q(occurred_at__lt=_midnight(text, person, days_later=1)),
        is_list=False,
    ),
    "acknowledged": Filter(
        _("Acknowledged"), lambda text, _person: Q(acknowledged=parse_boolean(text)), ACKNOWLEDGED
    ),
    "assigned": Filter(_("Assigned"), _assigned, ASSIGNED),
    "detailed_report": Filter(_("Detailed report"), _detailed_report, DETAILED_REPORT),
}


class Selection:
    """The incidents that a query string selects. If the query has a fault, no incident is selected."""

    def __init__(self, person: Person, query: QueryDict, *, also_allowed: tuple[str, ...] = ()) -> None:
        self.person = person
        self.errors: dict[str, list[str]] = {}
        self.query = QueryDict(mutable=True)
        self._condition = Q()
        self.exercise = self._exercise_in(query)
        for name in query:
            texts = [printable(text).strip() for text in query.getlist(name) if not is_blank(text)]
            if name in FILTERS and texts:
                self.query.setlist(name, texts)
                self._add(name, texts)
            elif name not in FILTERS and name not in ("exercise", *also_allowed):
                message = _("There is no such filter. The filters are: %(names)s.")
                self.errors[printable(name)[:100]] = [message % {"names": ", ".join(FILTERS)}]
        is_period = "from" in self.query and "to" in self.query and not self.errors
        if is_period and parse_date(self.query["from"]) > parse_date(self.query["to"]):
            self.errors["to"] = [str(_("The period ends before it starts."))]

    @property
    def summary(self) -> str:
        """Describes the filters for the audit log, without any words that might come from a report."""
        parts = []
        for name, texts in self.query.lists():
            if name in ("q", "hazard"):
                parts.append(name)
            else:
                parts.append(f"{name}={','.join(texts)}")
        return " ".join(parts)

    @property
    def incidents(self) -> QuerySet[IncidentAccess]:
        audit.record_reading(Action.LISTED, self.person, "incidents")
        incidents = incidents_for(self.person, self.exercise)
        return incidents.none() if self.errors else incidents.filter(self._condition)

    @property
    def is_narrowed(self) -> bool:
        """Whether any filter other than the search box is in use."""
        return bool(set(self.query) - {"q", "exercise"})

    def _exercise_in(self, query: QueryDict) -> str:
        try:
            exercise = parse_exercise(self.person, query.get("exercise"))
        except Refused as refusal:
            self.errors["exercise"] = [str(refusal)]
            return ""
        if exercise:
            self.query["exercise"] = exercise
        return exercise

    def _add(self, name: str, texts: list[str]) -> None:
        chosen = FILTERS[name]
        try:
            values: list[str] = []
            for text in texts:
                if chosen.is_list:
                    values += split_list(text)
                else:
                    values.append(parse_line(text))
            if not 0 < len(values) <= VALUE_LIMIT:
                raise Refused(_("Give from 1 to %(limit)s values.") % {"limit": VALUE_LIMIT})
            self._condition &= reduce(or_, (chosen.condition(value, self.person) for value in values))
        except Refused as refusal:
            self.errors[name] = [str(refusal)]

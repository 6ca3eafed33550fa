"""The coded values of a report, with their ISO 22324 colours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from typed_values import Refused
from typed_values.text import parse_line, quoted, squash
from vocabularies.earlier_labels import EARLIER_LABELS
from vocabularies.languages import current_language


class Colour(StrEnum):
    """Each is a class in static/css/levels.css, which holds the RGB values."""

    GREY = "grey"
    GREEN = "green"
    LIGHT_GREEN = "light-green"
    YELLOW = "yellow"
    ORANGE = "orange"
    RED = "red"
    BLACK = "black"


@dataclass(frozen=True)
class Level:
    value: str
    label: StrOrPromise
    colour: Colour | None = None
    meaning: StrOrPromise = ""
    also: tuple[str, ...] = ()


class Scale:
    """Levels in the order they are offered. `noun` is a word that people add to them, as in "Critical priority"."""

    def __init__(self, *levels: Level, noun: str = "") -> None:
        self._levels = {level.value: level for level in levels}
        self._noun = noun

    @classmethod
    def of(cls, choices: Iterable[tuple[str, StrOrPromise]]) -> "Scale":
        """Makes a scale from values and their labels, as Django's choices give them."""
        return cls(*(Level(value, label) for value, label in choices))

    def __iter__(self) -> Iterator[Level]:
        return iter(self._levels.values())

    def __getitem__(self, value: str) -> Level:
        return self._levels[value]

    def find(self, text: str) -> Level | None:
        if text in self._levels:
            return self._levels[text]
        key = self._key(text)
        earlier_labels = EARLIER_LABELS.get(current_language(), {})
        for level in self:
            spellings = (
                level.value,
                str(level.label),
                earlier_labels.get(level.value, level.value),
                *level.also,
            )
            if key in map(self._key, spellings):
                return level
        return None

    def parse(self, raw: object) -> str:
        if isinstance(raw, bool):
            text = "yes" if raw else "no"
        else:
            text = parse_line(raw)
        level = self.find(text)
        if level is None:
            raise Refused(
                _("%(typed)s is not one of the choices: %(choices)s.")
                % {"typed": quoted(raw), "choices": ", ".join(self._levels)}
            )
        return level.value

    def _key(self, text: str) -> str:
        return squash(text).replace("level", "").replace(self._noun, "")


UNKNOWN = Level("unknown", _("Unknown"), Colour.GREY, _("Cannot be judged yet"), ("not known",))
YES = Level("yes", _("Yes"))
NO = Level("no", _("No"))
NOT_APPLICABLE = Level("not_applicable", _("Not applicable"), also=("n/a",))

REPORT_TYPE = Scale(
    Level("initial", _("Initial report")),
    Level("update", _("Update report")),
    Level("final", _("Final report")),
    Level("cancel", _("Cancel report"), also=("cancellation",)),
    noun="report",
)
CLASSIFICATION = Scale(
    Level("unclassified", _("Unclassified"), meaning=_("Recipients may pass it on")),
    Level("sensitive", _("Sensitive"), meaning=_("Its content never goes by email")),
    Level("restricted", _("Restricted"), meaning=_("Never by email, and cannot be forwarded")),
)
LINKED_INCIDENT = Scale(YES, NO, Level("unknown", _("Unknown")))
CERTAINTY = Scale(
    Level("highly_confident", _("Highly confident"), meaning=_("Observed and confirmed")),
    Level("somewhat_confident", _("Somewhat confident"), meaning=_("A fair estimate")),
    Level("unsure", _("Unsure"), meaning=_("A rough guess")),
    Level("no_confidence", _("No confidence"), meaning=_("Nothing checked yet")),
)
INCIDENT_TYPE = Scale(
    Level("true_incident", _("True incident"), Colour.RED, _("It has happened")),
    Level(
        "high_threat",
        _("High threat"),
        Colour.ORANGE,
        _("Not happened; the danger is high or critical"),
        ("high/critical threat", "high or critical threat", "critical threat"),
    ),
    Level("moderate_threat", _("Moderate threat"), Colour.YELLOW, _("Not happened; the danger is real")),
    Level("minor_threat", _("Minor threat"), Colour.LIGHT_GREEN, _("Not happened; the danger is low")),
)
SEVERITY = Scale(
    Level("extreme", _("Extreme"), Colour.RED, _("Exceptional danger to life or the service")),
    Level("severe", _("Severe"), Colour.ORANGE, _("Serious danger to life or the service")),
    Level("moderate", pgettext_lazy("severity", "Moderate"), Colour.YELLOW, _("Some harm is possible")),
    Level("minor", pgettext_lazy("severity", "Minor"), Colour.LIGHT_GREEN, _("Little or no harm")),
    UNKNOWN,
    noun="severity",
)
URGENCY = Scale(
    Level("immediate", _("Immediate"), Colour.RED, _("Act now")),
    Level("expected", _("Expected"), Colour.ORANGE, _("Act within the hour")),
    Level("future", _("Future"), Colour.YELLOW, _("Act before long")),
    Level("past", _("Past"), Colour.GREEN, _("No need to act any more")),
    UNKNOWN,
    noun="urgency",
)
PRIORITY = Scale(
    Level("extremely_critical", _("Extremely critical"), Colour.RED, _("Without help, many may die")),
    Level("critical", _("Critical"), Colour.ORANGE, _("Without help, someone may die")),
    Level("standard", _("Standard"), Colour.YELLOW, _("Without help, it may get somewhat worse")),
    Level("minor", pgettext_lazy("priority", "Minor"), Colour.LIGHT_GREEN, _("It will not get worse")),
    Level("none", _("No priority"), Colour.GREEN, _("Responders are not needed"), ("no estimated",)),
    Level("not_assessed", _("Not assessed"), Colour.GREY, _("Nobody has judged it yet")),
    noun="priority",
)
IMPACT_SCALE = Scale(
    Level("massive", _("Massive"), Colour.RED, _("Destruction, or a whole region hit")),
    Level("large", _("Large"), Colour.ORANGE, _("Heavy damage, or many users hit")),
    Level("moderate", pgettext_lazy("impact", "Moderate"), Colour.YELLOW, _("Clear but limited damage")),
    Level("minor", pgettext_lazy("impact", "Minor"), Colour.LIGHT_GREEN, _("Slight, local damage")),
    Level("no_damage", _("No damage"), Colour.GREEN, _("Nothing is damaged")),
    UNKNOWN,
    noun="impact",
)
ACTIONS_IN_PLACE = Scale(
    YES, Level("starting_immediately", _("Starting immediately"), also=("will be initiated immediately",)), NO
)
ALTERNATIVE = Scale(
    Level("internal_unit", _("Another unit of our own")),
    Level("other_operator", _("Another operator")),
    NO,
    NOT_APPLICABLE,
)
YES_OR_NO = Scale(YES, NO)

HUMAN_LOSS_STATUS = Scale(
    Level("counted", _("Counted"), meaning=_("Give numbers, even as estimates")),
    Level("not_applicable", _("Not applicable"), meaning=_("People are not involved"), also=("n/a",)),
    Level("unknown", _("Unknown"), Colour.GREY, _("No information yet")),
)
CASUALTY_COUNTS = Scale(
    Level("fatalities", _("Fatalities"), Colour.BLACK),
    Level("hospitalized", _("Hospitalised")),
    Level("injured", _("Injured")),
    Level("in_need_of_rescue", _("In need of rescue")),
    Level("missing", _("Missing")),
    Level("evacuated", _("Evacuated")),
    Level("sheltered_in_place", _("Sheltered in place")),
    Level("in_temporary_shelters", _("In temporary shelters")),
    Level("quarantined", _("Quarantined")),
)
TRIAGE_COUNTS = Scale(
    Level("p1", _("P1, immediate care"), Colour.RED),
    Level("p2", _("P2, delayed care"), Colour.YELLOW),
    Level("p3", _("P3, minimal care"), Colour.GREEN),
    Level("dead", _("Dead"), Colour.BLACK),
)
HUMAN_COUNTS = Scale(*CASUALTY_COUNTS, *TRIAGE_COUNTS)
ANIMAL_STATUS = Scale(
    Level("counted", _("Counted"), meaning=_("Give numbers for each species")),
    Level("unknown", _("Unknown"), Colour.GREY, _("No information yet")),
)
ANIMAL_COUNTS = Scale(
    Level("fatalities", _("Fatalities"), Colour.BLACK),
    Level("injured", _("Injured"), Colour.RED),
    Level("in_need_of_rescue", _("In need of rescue"), Colour.ORANGE),
    Level("quarantined", _("Quarantined"), Colour.YELLOW),
    Level("evacuated", _("Evacuated"), Colour.GREEN),
)
CAP_CATEGORIES = Scale(
    *(Level(name, name) for name in ("Geo", "Met", "Safety", "Security", "Rescue", "Fire", "Health", "Env")),
    *(Level(name, name) for name in ("Transport", "Infra", "CBRNE", "Other")),
)

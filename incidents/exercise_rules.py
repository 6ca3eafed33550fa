"""What filing needs to know of exercises. The exercises app answers through a signal."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from accounts.models import Organisation
from incidents.signals import exercise_asked
from typed_values import Refused

# The `exercise` value of a practice incident. Practice needs no exercise and is sent to nobody.
PRACTICE = "practice"


class ExerciseRules(NamedTuple):
    # Empty for a real incident.
    code: str = ""
    # None where anyone may be named: in a real incident, and in practice.
    participants: frozenset[str] | None = None
    is_running: bool = True

    def admits(self, code: str) -> bool:
        return self.participants is None or code in self.participants

    def check_recipients(self, codes: list[str]) -> None:
        if outsiders := [code for code in codes if not self.admits(code)]:
            raise Refused(_("Not taking part in this exercise: %(codes)s.") % {"codes": ", ".join(outsiders)})

    @property
    def obstacle(self) -> str | None:
        return None if self.is_running else _("The exercise is not running, so nothing can be sent in it.")


def rules_of_exercise(exercise: str, *organisations: Organisation) -> ExerciseRules:
    """Refuses an exercise that does not exist, or in which one of the organisations takes no part."""
    if exercise in ("", PRACTICE):
        return ExerciseRules(exercise)
    for _receiver, found in exercise_asked.send(sender=ExerciseRules, code=exercise):
        if isinstance(found, ExerciseRules) and all(found.admits(each.code) for each in organisations):
            return found
    raise Refused(_("You take part in no exercise with this code."))

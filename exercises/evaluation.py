"""What happened and when, measured on the exercise's own clock. It reads no report's content."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation
from exercises.models import Exercise, Objective, State, Task, is_among
from incidents.display import format_duration
from incidents.models import ReportAccess


class Outcome(models.TextChoices):
    MET = "met", _("Met")
    MISSED = "missed", _("Missed")
    OPEN = "open", _("Not decided yet")
    NOT_TESTED = "not_tested", _("Not tested")


class Deed(NamedTuple):
    task: str
    organisation: str
    report_type: str
    report_id: str
    at: datetime


@dataclass(frozen=True)
class Result:
    objective: Objective
    who: str
    outcome: Outcome
    # From the inject to the deed.
    took: timedelta | None = None

    @property
    def measured(self) -> str:
        if self.took is not None:
            minutes, seconds = divmod(int(self.took.total_seconds()), 60)
            exact = _("%(minutes)s min %(seconds)s s") % {"minutes": minutes, "seconds": seconds}
            return exact if seconds and minutes < 600 else format_duration(self.took)
        return (
            str(_("Not done"))
            if self.outcome == Outcome.MISSED and self.objective.after
            else self.objective.judgement
        )


def results(exercise: Exercise) -> list[Result]:
    """A measured objective has a result for each participant that it is for."""
    participants, deeds, found = list(exercise.participants.all()), _deeds(exercise), []
    for objective in exercise.scenario.objectives.select_related("after"):
        if objective.task == Task.JUDGED:
            outcome = {True: Outcome.MET, False: Outcome.MISSED, None: Outcome.OPEN}[objective.was_met]
            found.append(Result(objective, objective.audience_in_words, outcome))
            continue
        able = [each for each in participants if each.is_operator or objective.task != Task.FILE]
        measured = [
            _measure(exercise, objective, each, deeds) for each in able if is_among(each, objective.audience)
        ]
        found += measured or [Result(objective, objective.audience_in_words, Outcome.NOT_TESTED)]
    return found


def timeline(exercise: Exercise) -> list[tuple[datetime, str, str]]:
    """Each event's time, its time on the exercise's clock, and what it was."""
    events: list[tuple[datetime, str]] = []
    for period in exercise.clock:
        events.append((period.started_at, str(_("Started") if period == exercise.clock[0] else _("Resumed"))))
    for inject in exercise.scenario.injects.all():
        if inject.released_at:
            events.append((inject.released_at, _("Inject: %(title)s") % {"title": inject.title}))
    for deed in _deeds(exercise):
        message = _("%(code)s filed %(id)s") if deed.task == Task.FILE else _("%(code)s acknowledged %(id)s")
        events.append((deed.at, message % {"code": deed.organisation, "id": deed.report_id}))
    for period in exercise.clock:
        is_end = exercise.state == State.STOPPED and period == exercise.clock[-1]
        if period.ended_at:
            events.append((period.ended_at, str(_("Stopped") if is_end else _("Paused"))))
    return [
        (at, clock_face(exercise.elapsed(at)), text)
        for at, text in sorted(events, key=lambda event: event[0])
    ]


def clock_face(elapsed: timedelta) -> str:
    hours, minutes = divmod(elapsed // timedelta(minutes=1), 60)
    return f"+{hours}:{minutes:02}"


def _deeds(exercise: Exercise) -> list[Deed]:
    """What was done after the stop does not count."""
    end = exercise.clock[-1].ended_at if exercise.clock and exercise.state == State.STOPPED else None
    rows = ReportAccess.objects.filter(report__exercise=exercise.code).order_by("pk")
    columns = (
        "organisation",
        "report__incident__operator",
        "report__type",
        "report__id",
        "received_at",
        "acknowledged_at",
    )
    deeds = []
    for code, operator, report_type, report_id, received_at, acknowledged_at in rows.values_list(*columns):
        task, at = (Task.FILE, received_at) if code == operator else (Task.ACKNOWLEDGE, acknowledged_at)
        if at and (end is None or at <= end):
            deeds.append(Deed(task, code, report_type, report_id, at))
    return deeds


def _measure(
    exercise: Exercise, objective: Objective, organisation: Organisation, deeds: list[Deed]
) -> Result:
    cue = objective.after.released_at if objective.after else None
    undecided = Outcome.NOT_TESTED if exercise.state == State.STOPPED else Outcome.OPEN
    if cue is None:
        return Result(objective, organisation.name, undecided)
    wanted, allowed = (
        (objective.task, organisation.code, objective.report_type),
        timedelta(minutes=objective.within_minutes or 0),
    )
    done_at = min((deed.at for deed in deeds if deed[:3] == wanted and deed.at >= cue), default=None)
    took = exercise.elapsed(done_at or timezone.now()) - exercise.elapsed(cue)
    if done_at is None:
        return Result(objective, organisation.name, Outcome.MISSED if took > allowed else undecided)
    return Result(objective, organisation.name, Outcome.MET if took <= allowed else Outcome.MISSED, took)

"""Works out each objective's result for each participant. Times are in real time, without the pauses."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation
from dependencies.models import SentWarning
from exercises.content import Expected, described, lacking_in
from exercises.models import ANY_REPORT, Exercise, Objective, Overruling, State, Task
from exercises.timeline import clock_face as clock_face
from exercises.timeline import end_of
from exercises.timeline import timeline as timeline
from incidents.display import format_duration
from incidents.models import Report, ReportAccess
from incidents.table import ReportType
from situations.models import Situation, SituationReport

_JUDGED_FIELDS = (
    "incident",
    "number",
    "type",
    "created_at",
    "recipients",
    "severity",
    "human_losses",
    "users_affected",
    "latitude",
    "longitude",
)


class Outcome(models.TextChoices):
    MET = "met", _("Met")
    MISSED = "missed", _("Missed")
    OPEN = "open", _("Not decided yet")
    NOT_TESTED = "not_tested", _("Not tested")


class Deed(NamedTuple):
    """Something that a participant did."""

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
    # Counted from the inject, or for acknowledging from when the report was received.
    took: timedelta | None = None
    # None where nobody plays the role.
    organisation: str | None = None
    remark: str = ""
    overruling: Overruling | None = None
    # The outcome before it was overruled.
    measured_outcome: Outcome | None = None

    @property
    def measured(self) -> str:
        if self.took is None:
            return self.remark
        minutes, seconds = divmod(int(self.took.total_seconds()), 60)
        if minutes < 600 and (seconds or not minutes):
            return _("%(minutes)s min %(seconds)s s") % {"minutes": minutes, "seconds": seconds}
        return format_duration(self.took)


def results_as_json(exercise: Exercise) -> list[dict[str, Any]]:
    """The objectives' texts are returned as they are stored, without translation."""
    rows = []
    for result in results(exercise):
        rows.append(
            {
                "text": result.objective.text,
                "organisation": result.organisation,
                "result": "not_judged" if result.outcome == Outcome.OPEN else result.outcome.value,
                "seconds": None if result.took is None else int(result.took.total_seconds()),
                "overruled_because": result.overruling.reason if result.overruling else None,
            }
        )
    return rows


def results(exercise: Exercise) -> list[Result]:
    """An objective has a result for each participant that it is for."""
    judge = _Judge(exercise)
    found = []
    overrulings = Overruling.objects.filter(objective__scenario=exercise.scenario_id).order_by("pk")
    latest = {(each.objective_id, each.organisation_id): each for each in overrulings}
    for objective in exercise.scenario.objectives.select_related("after"):
        for result in judge.results_of(objective):
            overruling = latest.get((objective.pk, result.organisation))
            if overruling and overruling.outcome:
                found.append(_overruled(result, overruling))
            else:
                found.append(result)
    return found


def _overruled(result: Result, overruling: Overruling) -> Result:
    outcome = Outcome(overruling.outcome)
    if result.objective.task == Task.JUDGED and result.outcome == Outcome.OPEN:
        # Nobody has judged the objective yet, so this is the first judgement for this participant.
        return replace(result, outcome=outcome, remark=f"{overruling.reason} ({overruling.author})")
    return replace(result, outcome=outcome, overruling=overruling, measured_outcome=result.outcome)


class _Judge:
    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.participants = list(exercise.participants.all())
        # What was done after the stop does not count.
        self.end = end_of(exercise)
        self.undecided = Outcome.NOT_TESTED if exercise.state == State.STOPPED else Outcome.OPEN
        reports = Report.objects.filter(exercise=exercise.code).only(*_JUDGED_FIELDS)
        self.reports = list(reports.annotate(operator=models.F("incident__operator")).order_by("pk"))

    def results_of(self, objective: Objective) -> list[Result]:
        found = []
        for organisation in self.participants:
            is_addressed = self.exercise.is_for(organisation, objective.audience)
            if is_addressed and _is_able(organisation, objective.task):
                result = Result(objective, organisation.name, self.undecided, organisation=organisation.code)
                found.append(self._judged(result, organisation))
        if found:
            return found
        if objective.was_met is not None:
            return [self._by_evaluator(Result(objective, objective.audience_in_words, Outcome.OPEN))]
        return [
            Result(
                objective,
                objective.audience_in_words,
                Outcome.NOT_TESTED,
                remark=str(_("Nobody who can do this plays the role.")),
            )
        ]

    def _judged(self, result: Result, organisation: Organisation) -> Result:
        objective = result.objective
        if objective.task == Task.JUDGED:
            return self._by_evaluator(result)
        released_at = objective.after.released_at if objective.after else None
        if objective.after and released_at is None:
            return result
        if objective.task == Task.ACKNOWLEDGE:
            return self._acknowledging(result, released_at)
        if released_at is None:
            return result
        if objective.task == Task.FILE:
            return self._filing(result, organisation, released_at)
        return self._centres_work(result, organisation, released_at)

    def _by_evaluator(self, result: Result) -> Result:
        if result.objective.was_met is None:
            outcome = Outcome.OPEN
        elif result.objective.was_met:
            outcome = Outcome.MET
        else:
            outcome = Outcome.MISSED
        return replace(result, outcome=outcome, remark=result.objective.judgement)

    def _acknowledging(self, result: Result, released_at: datetime | None) -> Result:
        """Measures how long the participant took to acknowledge the first matching report that it received."""
        received = ReportAccess.objects.filter(
            report__exercise=self.exercise.code, organisation=result.organisation
        )
        received = received.exclude(report__incident__operator=result.organisation).filter(
            report__type__in=_types_for(result.objective)
        )
        # A centre that entered a report for the operator does not need to acknowledge it.
        received = received.exclude(report__filed_by__organisation=result.organisation)
        if released_at:
            received = received.filter(received_at__gte=released_at)
        first = received.order_by("received_at", "pk").first()
        if first is None:
            return replace(result, remark=str(_("No such report reached them.")))
        return self._timed(result, first.received_at, first.acknowledged_at)

    def _filing(self, result: Result, operator: Organisation, released_at: datetime) -> Result:
        objective = result.objective
        place = self.exercise.scenario.place
        wanted = objective.content.get("recipients", [])
        recipients = [
            each.code for each in self.participants if each != operator and self.exercise.is_for(each, wanted)
        ]
        if wanted and not recipients:
            return replace(
                result, outcome=Outcome.NOT_TESTED, remark=str(_("Nobody plays the recipient's role."))
            )
        position = (place["latitude"], place["longitude"]) if place else None
        expected = Expected(position, recipients)
        previous: dict[str, Report] = {}
        lacking: list[str] = []
        for report in self.reports:
            before = previous.get(report.incident_id)
            previous[report.incident_id] = report
            if (
                report.operator != operator.code
                or report.type not in _types_for(objective)
                or report.created_at < released_at
            ):
                continue
            lacking = lacking_in(report, before, objective.content, expected)
            if not lacking:
                return self._timed(result, released_at, report.created_at)
        result = self._timed(result, released_at, None)
        if lacking:
            remark = _("A report came, but it lacked: %(content)s") % {
                "content": described(objective.content, lacking)
            }
            return replace(result, remark=remark)
        return result

    def _centres_work(self, result: Result, centre: Organisation, released_at: datetime) -> Result:
        task = result.objective.task
        code = self.exercise.code
        times: Iterable[datetime]
        if task == Task.OPEN_SITUATION:
            times = (
                Situation.objects.filter(exercise=code, organisation=centre)
                .exclude(incidents=None)
                .values_list("created_at", flat=True)
            )
        elif task == Task.ISSUE_REPORT:
            issued = SituationReport.objects.filter(situation__exercise=code, situation__organisation=centre)
            times = issued.values_list("issued_at", flat=True)
        else:
            times = SentWarning.objects.filter(exercise=code, centre=centre).values_list("sent_at", flat=True)
        received = ReportAccess.objects.filter(report__exercise=code, organisation=centre)
        first_report_at = received.order_by("received_at").values_list("received_at", flat=True).first()
        if first_report_at is None:
            return replace(result, remark=str(_("No such report reached them.")))
        if task == Task.WARN and not times:
            players = centre.supervised_operators.filter(pk__in=[each.pk for each in self.participants])
            if players.count() < 2:
                remark = str(_("They have no other operator to warn."))
                return replace(result, outcome=Outcome.NOT_TESTED, remark=remark)
        # The centre cannot start before it has a report. Work that it did before the start counts too.
        start = max(released_at, first_report_at)
        done_at = min(times, default=None)
        if done_at:
            done_at = max(done_at, start)
        return self._timed(result, start, done_at)

    def _timed(self, result: Result, start: datetime, done_at: datetime | None) -> Result:
        if done_at and self.end and done_at > self.end:
            done_at = None
        allowed = timedelta(minutes=result.objective.within_minutes or 0)
        took = self.exercise.elapsed(done_at or timezone.now()) - self.exercise.elapsed(start)
        if done_at:
            return replace(result, outcome=Outcome.MET if took <= allowed else Outcome.MISSED, took=took)
        if took > allowed:
            return replace(result, outcome=Outcome.MISSED, remark=str(_("Not done")))
        return result


def _is_able(organisation: Organisation, task: str) -> bool:
    if task in (Task.ACKNOWLEDGE, Task.JUDGED):
        return True
    if task == Task.FILE:
        return organisation.is_operator
    return not organisation.is_operator


def _types_for(objective: Objective) -> list[str]:
    if objective.report_type == ANY_REPORT:
        return [ReportType.INITIAL, ReportType.UPDATE, ReportType.FINAL]
    return [objective.report_type]

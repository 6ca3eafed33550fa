"""The demo's exercises: one that has been played, and one that can be started."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.utils import timezone

from accounts.models import Person
from coordination.review import acknowledge
from exercises.conduct import command, plan_exercise
from exercises.models import Exercise, Priority
from exercises.reviews.access import review_of
from exercises.scenarios import shipped
from incidents.access import incidents_for
from incidents.models import Incident, Report
from situations.grouping import open_situation
from situations.models import Situation
from situations.reports.issuing import issue_report

_FIRST = {
    "type": "initial",
    "area": "West of Tripoli",
    "latitude": 37.518,
    "longitude": 22.363,
    "incident_type": "true_incident",
    "certainty": "somewhat_confident",
    "severity": "severe",
    "impact_scale": "large",
    "human_losses": {"status": "unknown"},
    "description": "Damaged by the earthquake. A crew is on its way.",
    "impacts": "Customers are cut off.",
}
# The minute, the operator and its report.
_PLAY: list[tuple[int, str, dict[str, Any]]] = [
    (
        11,
        "DIST",
        _FIRST | {"hazard": "power outage", "service_affected": "Electricity", "recovery_time": "4 hours"},
    ),
    (
        18,
        "WPSG",
        _FIRST
        | {"hazard": "landslide", "service_affected": "Drinking water", "recovery_time": "6 to 12 hours"},
    ),
    (71, "WPSG", {"type": "update", "users_affected": 30_000}),
    (250, "DIST", {"type": "final"}),
    (356, "WPSG", {"type": "final", "users_affected": 35_000}),
]


def play_exercises(file: Callable[..., Report]) -> None:
    officer = Person.objects.get(email="reviewer@civp.example")
    start = timezone.now().replace(microsecond=0) - timedelta(days=9)
    exercise = plan_exercise(
        person=officer,
        document=shipped()["earthquake"],
        participants=["WPSG", "DIST", "CIVP"],
        title="Winter drill",
        aim="To see how fast two operators and the centre share a first picture after an earthquake.",
        planned_at=start,
        safety_notes="Nobody goes to a site. Real incidents come first.",
    )
    command(exercise.code, "start", now=start)
    incidents: dict[str, Incident] = {}
    for minutes, code, body in _PLAY:
        sent_at = start + timedelta(minutes=minutes)
        report = file(
            code, body | {"occurred_at": start.isoformat()}, incidents.get(code), sent_at, exercise.code
        )
        acknowledge(person=officer, report=report, now=sent_at + timedelta(minutes=3))
        incidents[code] = report.incident
        if minutes == 18:
            situation = open_situation(
                person=officer,
                title="Earthquake drill",
                incidents=list(incidents_for(officer, exercise.code)),
            )
            Situation.objects.filter(pk=situation.pk).update(created_at=start + timedelta(minutes=31))
            issue_report(
                person=officer,
                situation=situation,
                assessment="Power and water are out west of Tripoli.",
                now=start + timedelta(minutes=49),
            )
    command(exercise.code, "stop", now=start + timedelta(minutes=365))
    _evaluate(Exercise.objects.get(pk=exercise.code), officer)
    plan_exercise(
        person=officer,
        document=shipped()["train-crash"],
        participants=["TRAK", "HOSP", "FIRE", "CIVP"],
        aim="To get the triage counts from the railway to everyone who needs them.",
        method="tabletop",
        speed=4,
        place={"name": "Megalopolis", "latitude": 37.401, "longitude": 22.142},
        planned_at=timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=12),
        briefing="Work at your usual desk, and use the system as you would on the day.",
    )


def _evaluate(exercise: Exercise, officer: Person) -> None:
    objectives, start = exercise.scenario.objectives, exercise.clock[0].started_at
    objectives.filter(task="judged").update(was_met=True, judgement="Asked and answered in 20 minutes.")
    objectives.get(task="warn").overrulings.create(
        organisation_id="CIVP",
        outcome="not_tested",
        reason="The hospital could not take part.",
        author=officer.name,
    )
    for went_well, minutes, report_type, text in (
        (True, 18, "initial", "The first report went out on estimates, without waiting for the crew."),
        (False, 65, "any", "The update waited for a manager who was on the telephone."),
    ):
        exercise.observations.create(
            author=officer.name,
            text=text,
            went_well=went_well,
            objective=objectives.filter(task="file", report_type=report_type).first(),
            observed_at=start + timedelta(minutes=minutes),
            created_at=start + timedelta(minutes=minutes),
        )
    exercise.actions.create(
        text="Let the shift engineer send updates without approval.",
        priority=Priority.HIGH,
        organisation_id="WPSG",
        owner="Security liaison officer",
        due_on=start + timedelta(days=30),
    )
    review = review_of(exercise)
    review.preparation = "Two planning calls. The operators wrote their prepared reports a week before."
    review.resources = "Five people for six hours, at their usual desks."
    review.conclusion = "First reports were fast. Updates need a shorter way through the operator."
    review.save()
    player = Person.objects.filter(organisation="DIST").earliest("pk")
    review.feedback.create(
        person=player,
        organisation_id="DIST",
        went_well="The form was quick on a phone.",
        to_improve="We had little to do after the first hour.",
    )

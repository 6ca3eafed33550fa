from datetime import datetime

from django import template
from django.db.models import QuerySet

from accounts.models import Person
from compiled_queries import first_where
from exercises.access import Seat, exercises_for
from exercises.banner import state_html
from exercises.models import Exercise, Review, State
from exercises.timeline import clock_face
from incidents.models import IncidentAccess
from situations.models import Situation

register = template.Library()


@register.filter
def running_exercises(person: Person) -> QuerySet[Exercise]:
    return Exercise.objects.filter(participants=person.employer, state=State.RUNNING)


@register.filter
def clock_at(exercise: Exercise, moment: datetime) -> str:
    return clock_face(exercise.scenario_time(moment))


@register.simple_tag
def real_review(subject: IncidentAccess | Situation) -> Review | None:
    """Needs no check of access, because the incident or situation already belongs to the reader's organisation."""
    if isinstance(subject, Situation):
        return Review.objects.filter(situation=subject).first()
    return first_where(Review, known=subject.pk)


@register.simple_tag
def exercise_state(person: Person, code: str) -> str:
    """The state comes with the page. If a script added it later, the page would move during a click."""
    exercise = exercises_for(person).filter(pk=code).first()
    if exercise is None:
        return ""
    return state_html(Seat(person, exercise))

from django import template
from django.db.models import QuerySet

from accounts.models import Person
from exercises.models import Exercise, State

register = template.Library()


@register.filter
def running_exercises(person: Person) -> QuerySet[Exercise]:
    return Exercise.objects.filter(participants=person.employer, state=State.RUNNING)

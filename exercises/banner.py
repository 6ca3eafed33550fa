"""The part of the exercise banner that shows the exercise's state and its latest news."""

from django.template.loader import render_to_string

from exercises.access import Seat
from exercises.models import State
from exercises.reviews.access import Reader, review_of


def state_html(seat: Seat) -> str:
    exercise = seat.exercise
    context: dict[str, object] = {"exercise": exercise}
    if exercise.state == State.RUNNING:
        context["latest"] = seat.injects[:1]
    if exercise.state == State.STOPPED:
        context["reader"] = Reader(seat.person, review_of(exercise))
    return render_to_string("exercises/state.html", context)

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import REVIEWERS_ONLY
from exercises import access, conduct, evaluation
from exercises.after_action import report_as_pdf
from exercises.forms import parse_participants, scenario_documents
from exercises.forms.plans import parse_planned_time, parse_speed
from exercises.models import Exercise, Method, SignOff
from exercises.models.scenarios import translated
from exercises.places import parse_place
from exercises.roles import parse_cast
from incidents import lifecycle
from incidents.api.filing import Conflict
from typed_values import Refused
from typed_values.text import is_blank, parse_line, parse_narrative, printable
from vocabularies.scales import Level, Scale

METHODS = Scale.of(Method.choices)


class Exercises(MemberView):
    def post(self, request: Request) -> Response:
        person = caller(request)
        if not person.is_reviewer:
            raise PermissionDenied(REVIEWERS_ONLY)
        documents = scenario_documents(person)
        given = dict(request.data)
        values: dict[str, Any] = {}
        parsers: dict[str, Callable[[object], Any]] = {
            "scenario": Scale(*(Level(key, document["title"]) for key, document in documents.items())).parse,
            "participants": lambda raw: parse_participants(raw, person.employer),
            "title": parse_line,
            "aim": parse_narrative,
            "method": METHODS.parse,
            # The roles come after the participants, because they are checked against them.
            "roles": lambda raw: parse_cast(raw, values.get("participants", [])),
            "place": partial(parse_place, country=person.employer.country),
            "planned_at": partial(parse_planned_time, organiser=person.employer),
            "briefing": parse_narrative,
            "safety_notes": parse_narrative,
            "stop_word": parse_line,
            "speed": parse_speed,
        }
        errors = {
            printable(name)[:100]: [_("An exercise has no such field.")]
            for name in given
            if name not in parsers
        }
        for name, parse in parsers.items():
            try:
                if not is_blank(given.get(name)):
                    values[name] = parse(given[name])
                elif name in ("scenario", "participants"):
                    raise Refused(_("This must be filled in."))
            except Refused as refusal:
                errors[name] = [str(refusal)]
        if errors:
            raise ValidationError(errors)
        is_from_library = values["scenario"].isdecimal()
        if is_from_library and access.library_of(person).get(pk=values["scenario"]).keepers.exists():
            # The players see the exercise's title. By default that is the scenario's title, which must stay
            # hidden here.
            values.setdefault("title", _("Exercise"))
        exercise = conduct.plan_exercise(person=person, document=documents[values.pop("scenario")], **values)
        return Response(_summary(exercise), status=201)


class Command(MemberView):
    def post(self, request: Request, code: str, name: str) -> Response:
        access.controllers_seat(caller(request), code)
        try:
            return Response(_summary(conduct.command(code, name)))
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None


class AfterActionReport(MemberView):
    def get(self, request: Request, code: str) -> HttpResponse:
        seat = access.seat_or_404(caller(request), code)
        return report_as_pdf(seat.require(seat.may_read_report).exercise)


class Results(MemberView):
    def get(self, request: Request, code: str) -> Response:
        seat = access.seat_or_404(caller(request), code)
        exercise = seat.require(seat.may_read_report).exercise
        conduct.catch_up(exercise)
        signature = SignOff.objects.filter(review__exercise=exercise).defer("bodies").first()
        rows = signature.results if signature else evaluation.results_as_json(exercise)
        if exercise.was_called_off and not seat.is_controller_or_evaluator:
            rows = []
        return Response({"objectives": [row | {"text": translated(row["text"])} for row in rows]})


def _summary(exercise: Exercise) -> dict[str, object]:
    participants = sorted(each.pk for each in exercise.participants.all())
    return {
        "code": exercise.code,
        "title": exercise.title,
        "state": exercise.state,
        "participants": participants,
        "roles": {role: exercise.roles.get(role, []) for role in exercise.scenario.roles},
    }

"""The content of an after-action report, for its page and its PDF."""

from collections import Counter
from datetime import timedelta
from statistics import median

from django.db.models import QuerySet
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from exercises import conduct, evaluation
from exercises.evaluation import Outcome
from exercises.models import CorrectiveAction, Exercise, Observation, Priority, Review, SignOff
from exercises.roles import ROLES
from exercises.timeline import clock_face, real_timeline, timeline
from incidents.display import format_duration
from incidents.models import IncidentAccess, Report
from incidents.sheet.pdf import PdfFailed, pdf_response
from incidents.sheet.printing import print_pdf
from situations.access import members_of
from vocabularies.languages import SOURCE_LANGUAGE, current_language, sort_key

Context = dict[str, object]


def document_context(review: Review) -> Context:
    signature = SignOff.objects.filter(review=review).first()
    if signature:
        # This is safe because `draw_body` rendered it, and its template escapes what people wrote.
        body = SafeString(signature.bodies.get(current_language()) or signature.bodies[SOURCE_LANGUAGE])
    else:
        body = SafeString(draw_body(review))
    return {
        "review": review,
        "exercise": review.exercise,
        "signature": signature,
        "body": body,
        "actions": actions_of(review),
        "classification": _classification_of(review),
    }


def review_as_pdf(review: Review) -> HttpResponse:
    with timezone.override(review.organisation.time_zone):
        context = document_context(review)
        try:
            content = print_pdf(
                "exercises/report_document.html", context, sizes=[10], stylesheet="after-action.css"
            )
        except Exception as error:
            raise PdfFailed from error
    prefix = "EXERCISE-" if review.exercise else ""
    return pdf_response(content, f"{prefix}{subject_of(review)}-after-action")


def subject_of(review: Review) -> str:
    return review.known.incident_id if review.known else str(review.exercise_id or review.situation_id)


def actions_of(review: Review) -> QuerySet[CorrectiveAction]:
    return CorrectiveAction.objects.filter(**review.owner).select_related("organisation")


def draw_body(review: Review, signature: SignOff | None = None) -> str:
    context = exercise_context(review.exercise) if review.exercise else _real_context(review)
    context |= written_context(review) | {"review": review, "signature": signature}
    return render_to_string("exercises/report_body.html", context)


def written_context(review: Review) -> Context:
    observations = list(Observation.objects.filter(**review.owner).select_related("objective"))
    actions = list(actions_of(review))
    feedback = review.feedback.select_related("organisation").order_by("went_well")
    return {
        "observations": [each for each in observations if not each.went_well],
        "strengths": [each for each in observations if each.went_well],
        "feedback": sorted(feedback, key=lambda each: sort_key(each.organisation)),
        "actions": actions,
        "urgent_actions": sum(each.priority == Priority.HIGH for each in actions),
    }


def exercise_context(exercise: Exercise) -> Context:
    conduct.catch_up(exercise)
    results = evaluation.results(exercise)
    counts = Counter(result.outcome for result in results)
    released = exercise.scenario.injects.exclude(released_at=None).order_by("released_at", "pk")
    return {
        "exercise": exercise,
        "duration": clock_face(exercise.elapsed()).removeprefix("+"),
        "cast": cast_in_words(exercise),
        "results": results,
        "figures": [
            (outcome.label, counts[outcome])
            for outcome in Outcome
            if counts[outcome] or outcome != Outcome.OPEN
        ],
        "missed": [result for result in results if result.outcome == Outcome.MISSED],
        "overruled": sum(result.overruling is not None for result in results),
        "script": [(clock_face(exercise.scenario_time(each.released_at)), each) for each in released],
        "timeline": timeline(exercise),
    }


def cast_in_words(exercise: Exercise) -> list[tuple[object, list[str]]]:
    """Returns each of the scenario's roles, with the names of the organisations that play it."""
    participants = sorted(exercise.participants.all(), key=sort_key)
    cast: list[tuple[object, list[str]]] = []
    for role in exercise.scenario.roles:
        codes = exercise.roles.get(role, [])
        cast.append((ROLES[role], [each.name for each in participants if each.code in codes]))
    return cast


def _incidents_of(review: Review) -> QuerySet[IncidentAccess]:
    if review.situation:
        return members_of(review.situation)
    return IncidentAccess.objects.filter(pk=review.known_id or 0)


def _real_context(review: Review) -> Context:
    incidents = _incidents_of(review)
    spans = {
        _("Occurrence to initial report"): ("occurred_at", "reported_at"),
        _("Receipt to acknowledgement"): ("first_received_at", "first_acknowledged_at"),
        _("Occurrence to restoration"): ("occurred_at", "described_by__restored_at"),
    }
    figures: list[tuple[str, object]] = [(_("Incidents"), incidents.count())] if review.situation else []
    for label, columns in spans.items():
        seconds = [
            (end - start).total_seconds()
            for start, end in incidents.values_list(*columns)
            if end and end >= start
        ]
        if seconds:
            figures.append((label, format_duration(timedelta(seconds=median(seconds)))))
    return {
        "subject": subject_of(review),
        "figures": figures,
        "timeline": real_timeline(review.organisation_id, incidents, review.situation),
    }


def _classification_of(review: Review) -> str:
    """Returns the highest classification of the organisation's reports, or "" if all are unclassified."""
    if review.exercise:
        return ""
    reports = Report.objects.filter(
        incident__in=_incidents_of(review).values("incident"), access__organisation=review.organisation_id
    )
    found = set(reports.values_list("classification", flat=True))
    for classification in ("restricted", "sensitive"):
        if classification in found:
            return classification
    return ""

from django.http import HttpResponse
from django.utils import timezone

from exercises import conduct, evaluation
from exercises.models import Exercise
from incidents.sheet.pdf import PdfFailed, pdf_response
from incidents.sheet.printing import print_pdf


def report_context(exercise: Exercise) -> dict[str, object]:
    conduct.catch_up(exercise)
    observations = list(exercise.observations.all())
    return {
        "exercise": exercise,
        "duration": evaluation.clock_face(exercise.elapsed()).removeprefix("+"),
        "results": evaluation.results(exercise),
        "timeline": evaluation.timeline(exercise),
        "observations": [each for each in observations if not each.went_well],
        "strengths": [each for each in observations if each.went_well],
        "actions": exercise.actions.select_related("organisation"),
    }


def report_as_pdf(exercise: Exercise) -> HttpResponse:
    with timezone.override(exercise.organiser.time_zone):
        context = report_context(exercise)
        try:
            content = print_pdf(
                "exercises/report_document.html", context, sizes=[10], stylesheet="after-action.css"
            )
        except Exception as error:
            raise PdfFailed from error
    return pdf_response(content, f"EXERCISE-{exercise.code}-after-action")

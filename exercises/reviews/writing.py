"""A report is a draft until it is signed off. After that, only its corrective actions can be marked as done."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Person
from exercises.evaluation import results_as_json
from exercises.models import Review, SignOff, State
from exercises.reviews.document import draw_body
from incidents.lifecycle import Conflict


def start_change(review: Review) -> None:
    """Locks the report, and raises Conflict if it is signed off.

    Call it in the transaction of every change. It waits for a sign-off that is under way.
    """
    Review.objects.filter(pk=review.pk).update(updated_at=timezone.now())
    if review.is_signed:
        raise Conflict(_("The after-action report has been signed off, so this can no longer be changed."))


@transaction.atomic
def sign_off(*, person: Person, review: Review) -> None:
    """Stores the report as signed, in every language. Raises Conflict."""
    start_change(review)
    review = Review.objects.get(pk=review.pk)
    if review.exercise and review.exercise.state != State.STOPPED:
        raise Conflict(_("Stop the exercise first."))
    if not review.conclusion:
        raise Conflict(_("Write the conclusion first."))
    signature = SignOff(review=review, name=person.name, signed_at=timezone.now(), bodies={})
    if review.exercise:
        signature.results = results_as_json(review.exercise)
        if review.exercise.clock and any(row["result"] == "not_judged" for row in signature.results):
            raise Conflict(_("Some objectives are not decided yet. Judge them on the exercise's page first."))
    with timezone.override(review.organisation.time_zone):
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                signature.bodies[language] = draw_body(review, signature)
    signature.save(force_insert=True)

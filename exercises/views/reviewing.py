"""An after-action report's pages, for an exercise and for a real incident or situation alike."""

from django import forms as django_forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts import audit
from accounts.guards import for_members, for_officers_and_reviewers
from accounts.models import Action, Person
from exercises import forms
from exercises.conduct import tell_pages
from exercises.models import CorrectiveAction, Feedback, Observation, Review, State
from exercises.reviews.access import Reader, reader_or_404
from exercises.reviews.document import actions_of, document_context, review_as_pdf, subject_of
from exercises.reviews.writing import sign_off
from exercises.views.editing import edit, posted
from incidents.access import incident_or_404
from incidents.lifecycle import Conflict
from situations.access import situation_or_404

get_or_post = require_http_methods(["GET", "POST"])


@require_POST
@for_officers_and_reviewers
def open_for_incident(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    if incident_access.exercise:
        raise Http404
    review, _is_new = Review.objects.get_or_create(known=incident_access, organisation=person.employer)
    return redirect(review)


@require_POST
@for_officers_and_reviewers
def open_for_situation(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    situation = situation_or_404(person, code)
    if situation.exercise:
        raise Http404
    review, _is_new = Review.objects.get_or_create(situation=situation, organisation=person.employer)
    return redirect(review)


@require_safe
@for_members
def review_page(request: HttpRequest, person: Person, pk: int, *, as_pdf: bool = False) -> HttpResponse:
    reader = reader_or_404(person, pk)
    review = reader.require(reader.may_read).review
    if not review.exercise:
        audit.record_reading(
            Action.DOWNLOADED if as_pdf else Action.READ,
            person,
            subject_of(review),
            details="after-action report",
        )
    if as_pdf:
        return review_as_pdf(review)
    context = document_context(review) | {"reader": reader, "exercise_code": review.exercise_id}
    context["own_actions"] = [each.pk for each in actions_of(review) if reader.may_finish(each)]
    return render(request, "exercises/report.html", context)


@get_or_post
@for_members
def write(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    reader = reader_or_404(person, pk)
    review = reader.require(reader.may_write or reader.may_sign).review
    form = forms.ReviewForm(posted(request), instance=review)
    return _edit(request, review, form, _("Preparation, resources and conclusion"))


@get_or_post
@for_members
def observe(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    review = _writer(person, pk).review
    observation = Observation(**review.owner, author=person.name, created_at=timezone.now())
    is_playing = review.exercise is not None and review.exercise.state != State.STOPPED
    form = forms.TimedObservationForm(posted(request), instance=observation)
    return _edit(request, review, form, _("Observation"), to_exercise=is_playing)


@get_or_post
@for_members
def give_feedback(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    reader = reader_or_404(person, pk)
    review = reader.require(reader.may_give_feedback).review
    with transaction.atomic():
        if request.method == "POST":
            # This lock makes a second click wait, and then find what the first click saved.
            Review.objects.select_for_update().get(pk=review.pk)
        feedback = review.feedback.filter(person=person).first() or Feedback(review=review, person=person)
        feedback.organisation = person.employer
        return _edit(
            request, review, forms.FeedbackForm(posted(request), instance=feedback), _("Your feedback")
        )


@get_or_post
@for_members
def add_action(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    review = _writer(person, pk).review
    form = forms.ActionForm(posted(request), instance=CorrectiveAction(**review.owner))
    return _edit(request, review, form, _("Corrective action"))


@require_POST
@for_members
def finish_action(request: HttpRequest, person: Person, pk: int, item: int) -> HttpResponse:
    reader = reader_or_404(person, pk)
    action = get_object_or_404(actions_of(reader.review), pk=item)
    reader.require(reader.may_finish(action))
    if "undo" in request.POST:
        action.done_at = None
    elif action.done_at is None:
        action.done_at = timezone.now()
    action.save()
    return redirect(f"{reader.review.get_absolute_url()}#actions")


@require_POST
@for_members
def sign(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    reader = reader_or_404(person, pk)
    review = reader.require(reader.may_sign).review
    try:
        sign_off(person=person, review=review)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    if review.exercise:
        tell_pages(review.exercise)
    return redirect(review)


def _writer(person: Person, pk: int) -> Reader:
    reader = reader_or_404(person, pk)
    return reader.require(reader.may_write)


def _edit(
    request: HttpRequest,
    review: Review,
    form: django_forms.BaseForm,
    title: str,
    *,
    to_exercise: bool = False,
) -> HttpResponse:
    back = review.exercise if to_exercise and review.exercise else review
    return edit(
        request, form, title=title, back=back.get_absolute_url(), exercise=review.exercise, review=review
    )

"""Decides who may open a page. Middleware requires a sign-in everywhere, and these decorators check the role."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.models import Person, Role

View = Callable[..., HttpResponseBase]

MEMBERS_ONLY = _("Only members of an organisation can read reports.")
OFFICERS_ONLY = _("Only an operator's liaison officers can do this.")
REVIEWERS_ONLY = _("Only an authority's reviewers can do this.")
CENTRES_ONLY = _("This is for people at coordination centres.")
MANAGERS_ONLY = _("Only an organisation's manager can do this.")
NOT_FOR_VIEWERS = _("Your role can read reports, but not act on them.")


def signed_in(request: HttpRequest) -> Person:
    if not isinstance(request.user, Person):
        raise PermissionDenied
    return request.user


def _only(roles: list[str], refusal: StrOrPromise) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            person = signed_in(request)
            if person.role not in roles:
                raise PermissionDenied(refusal)
            return view(request, person, **kwargs)

        return guarded

    return decorate


# Each decorator passes the person to the view, after the request.
for_members = _only(Role.values, MEMBERS_ONLY)
for_officers = _only([Role.OFFICER], OFFICERS_ONLY)
for_reviewers = _only([Role.REVIEWER], REVIEWERS_ONLY)
for_officers_and_reviewers = _only([Role.OFFICER, Role.REVIEWER], NOT_FOR_VIEWERS)
for_staff = for_officers_and_reviewers  # An earlier name, kept for programs that import it.


def for_centres(view: View) -> View:
    """Allows reviewers, and the viewers at an authority."""

    @for_members
    @wraps(view)
    def guarded(request: HttpRequest, person: Person, **kwargs: Any) -> HttpResponseBase:
        if person.employer.is_operator:
            raise PermissionDenied(CENTRES_ONLY)
        return view(request, person, **kwargs)

    return guarded


def for_managers(view: View) -> View:
    """Allows an organisation's managers, whatever their role."""

    @for_members
    @wraps(view)
    def guarded(request: HttpRequest, person: Person, **kwargs: Any) -> HttpResponseBase:
        if not person.is_manager:
            raise PermissionDenied(MANAGERS_ONLY)
        return view(request, person, **kwargs)

    return guarded

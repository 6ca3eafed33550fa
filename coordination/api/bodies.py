"""Checks the JSON bodies of the API requests that a centre sends."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request

from accounts.api.authentication import caller
from accounts.guards import REVIEWERS_ONLY
from accounts.models import Person
from typed_values.text import printable


def reviewer(request: Request) -> Person:
    person = caller(request)
    if not person.is_reviewer:
        raise PermissionDenied(REVIEWERS_ONLY)
    return person


def unknown_keys(request: Request, names: Collection[str]) -> dict[str, Any]:
    message = _("This is not known here. Give any of these: %(names)s.") % {"names": ", ".join(names)}
    return {printable(name)[:100]: [message] for name in request.data if name not in names}


def cleaned(request: Request, form: forms.BaseForm) -> dict[str, Any]:
    """Returns the values of a form that is bound to the request's body, or raises every fault at once."""
    if faults := {**form.errors, **unknown_keys(request, form.fields)}:
        raise ValidationError(faults)
    return form.cleaned_data

from contextlib import suppress

from django.db import transaction
from django.shortcuts import get_object_or_404
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.forms import SiteForm, TypedField
from accounts.guards import NOT_FOR_VIEWERS, OFFICERS_ONLY
from accounts.models import Person, Role, Site
from coordination.api.bodies import cleaned
from dependencies.access import copies_for, note_reading, own_dependencies
from dependencies.forms import AnswerForm, DependencyForm
from dependencies.models import Dependency, WarningCopy
from dependencies.recording import parse_site, remove_dependency, save_dependencies
from dependencies.warning.answering import answer_warning
from dependencies.warning.messages import warning_json
from incidents import lifecycle
from incidents.access import parse_exercise
from incidents.api.filing import Conflict
from incidents.mailboxes import announce, lock_operator
from incidents.representation import json_value
from typed_values import Refused
from typed_values.booleans import parse_boolean
from vocabularies.api.conventions import CursorPages


class NewestFirst(CursorPages):
    ordering = "-pk"


class Sites(MemberView):
    def get(self, request: Request) -> Response:
        pages = CursorPages()
        page = pages.paginate_queryset(_officer_or_reviewer(request).employer.sites.all(), request) or []
        return pages.get_paginated_response([_site_json(site) for site in page])

    @transaction.atomic
    def post(self, request: Request) -> Response:
        """A site of the same name is updated, and keeps the fields that are left out."""
        organisation = _officer(request).employer
        body = dict(request.data)
        lock_operator(organisation.code)
        site = Site(organisation=organisation)
        with suppress(Refused):
            site = parse_site(body.get("name"), sites=list(organisation.sites.all()))
            body["name"] = site.name
        form = SiteForm(_site_json(site) | body, instance=site)
        # A form's tick box would read any text but "false" as a yes.
        form.fields["shared"] = TypedField(parse_boolean, empty=False, required=False)
        cleaned(request, form)
        form.save()
        announce(organisation.competent_codes())
        return Response(_site_json(site), status=201)


class Dependencies(MemberView):
    def get(self, request: Request) -> Response:
        person = _officer_or_reviewer(request)
        pages = CursorPages()
        note_reading(person, person.employer.code)
        page = pages.paginate_queryset(own_dependencies(person), request) or []
        return pages.get_paginated_response([_dependency_json(each) for each in page])

    def post(self, request: Request) -> Response:
        person = _officer(request)
        form = DependencyForm(person.employer, dict(request.data))
        cleaned(request, form)
        dependency = form.filled(Dependency(organisation=person.employer))
        save_dependencies(person=person, dependencies=[dependency], with_hours="hours" in request.data)
        return Response(_dependency_json(dependency), status=201)


class OneDependency(MemberView):
    def delete(self, request: Request, pk: int) -> Response:
        person = _officer(request)
        dependency = get_object_or_404(own_dependencies(person), pk=pk)
        removed = _dependency_json(dependency)
        remove_dependency(person=person, dependency=dependency)
        return Response(removed)


class Warnings(MemberView):
    def get(self, request: Request) -> Response:
        person = caller(request)
        pages = NewestFirst()
        try:
            exercise = parse_exercise(person, request.query_params.get("exercise"))
        except Refused as refusal:
            raise ValidationError({"exercise": [str(refusal)]}) from None
        page = pages.paginate_queryset(
            copies_for(person, exercise).select_related("warning__source"), request
        )
        return pages.get_paginated_response([_copy_json(copy) for copy in page or []])


class Answers(MemberView):
    def post(self, request: Request, code: str) -> Response:
        person = _officer(request)
        copy = get_object_or_404(WarningCopy, organisation=person.employer, warning=code)
        values = cleaned(request, AnswerForm(person.employer, dict(request.data)))
        try:
            return Response(_copy_json(answer_warning(person=person, copy=copy, **values)))
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None


def _officer_or_reviewer(request: Request) -> Person:
    person = caller(request)
    if person.role == Role.VIEWER:
        raise PermissionDenied(NOT_FOR_VIEWERS)
    return person


def _officer(request: Request) -> Person:
    person = caller(request)
    if not person.is_officer:
        raise PermissionDenied(OFFICERS_ONLY)
    return person


def _site_json(site: Site) -> dict[str, object]:
    return {name: json_value(getattr(site, name)) for name in SiteForm.Meta.fields}


def _dependency_json(dependency: Dependency) -> dict[str, object]:
    return {
        "id": dependency.pk,
        "supplier": dependency.supplier_id,
        "service": dependency.service,
        "hours": json_value(dependency.hours),
        "site": dependency.site.name if dependency.site else None,
    }


def _copy_json(copy: WarningCopy) -> dict[str, object]:
    return warning_json(copy.warning) | {
        # The recipient needs this ID to name the linked incident in its own report.
        "incident_id": copy.warning.source.incident_id,
        "is_current": copy.is_current,
        "answer": copy.answer or None,
        "until": json_value(copy.holding_until),
    }

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone


def use_organisation_time_zone(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Lists and timelines show times as the reader's own clock does."""

    def middleware(request: HttpRequest) -> HttpResponse:
        organisation = getattr(request.user, "organisation", None)
        with timezone.override(organisation.time_zone if organisation else None):
            return get_response(request)

    return middleware

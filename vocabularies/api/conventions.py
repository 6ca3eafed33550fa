"""The body parser, content negotiation and pagination that every route of the API uses."""

import io
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError as BadValue
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework.exceptions import APIException, NotFound, ParseError, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.parsers import JSONParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from typed_values.text import decode_unicode


class TooLarge(APIException):
    status_code = 413
    default_detail = gettext_lazy("A request may be up to 5 MB.")


class BoundedJSONParser(JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        content = stream.read(settings.CWA_REQUEST_LIMIT + 1)
        if len(content) > settings.CWA_REQUEST_LIMIT:
            raise TooLarge
        try:
            body: object = super().parse(io.BytesIO(decode_unicode(content).encode()))
        except UnicodeDecodeError:
            raise ParseError(_("The body must be encoded as UTF-8.")) from None
        except RecursionError:
            raise ParseError(_("The JSON is nested too deeply.")) from None
        if not isinstance(body, dict):
            raise ParseError(_("The body must be a JSON object."))
        return body


class IgnoreAcceptHeader(DefaultContentNegotiation):
    """Each route has one format, so a client that asks pdf/ for a PDF must not get a 406."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class CursorPages(CursorPagination):
    ordering = "pk"
    page_size = 50
    max_page_size = 200

    def get_page_size(self, request: Request) -> int:
        size = request.query_params.get("page_size", str(self.page_size))
        if not size.isdecimal() or len(size) > 9 or int(size) < 1:
            raise ValidationError({"page_size": [_("Give a whole number from 1 to 200.")]})
        return min(int(size), self.max_page_size)

    def decode_cursor(self, request: Request) -> Cursor | None:
        try:
            return super().decode_cursor(request)
        except NotFound:
            raise self._bad_cursor() from None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        cursor = self.decode_cursor(request)
        if cursor and "\0" in str(cursor.position):
            raise self._bad_cursor()
        try:
            return super().paginate_queryset(queryset, request, view)
        except (ValueError, BadValue):
            raise self._bad_cursor() from None

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.get_next_link()})

    def _bad_cursor(self) -> ValidationError:
        return ValidationError({"cursor": [_("Follow the next link as it was given.")]})

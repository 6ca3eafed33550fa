from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from accounts.models import Person, Token


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[Person, Token] | None:
        found = super().authenticate(request)
        if found is None:
            return None
        _person, token = found
        # A subclass may return None in place of the token.
        if token and token.is_read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied(_("This token can only read."))
        return found

    def authenticate_credentials(self, key: str) -> tuple[Person, Token]:
        token = Token.find(key)
        if token is None:
            raise AuthenticationFailed(_("This token is not valid."))
        if token.has_expired:
            raise AuthenticationFailed(_("This token has expired."))
        return token.person, token


def caller(request: Request) -> Person:
    if not isinstance(request.user, Person):
        raise NotAuthenticated
    return request.user

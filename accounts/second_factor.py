"""With CWA_REQUIRE_MFA, a session that has not shown a second factor can do nothing but set one up."""

from collections.abc import Callable
from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from accounts.models import Person

_SHOWN_BY = "second_factor_shown_by"
_ENROLMENT = {
    "mfa_index",
    "mfa_activate_totp",
    "mfa_add_webauthn",
    "account_reauthenticate",
    "account_logout",
}


class SecondFactorAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        others = Authenticator.objects.filter(user=authenticator.user).exclude(pk=authenticator.pk)
        return not settings.CWA_REQUIRE_MFA or others.exclude(type=Authenticator.Type.RECOVERY_CODES).exists()

    def get_totp_issuer(self) -> str:
        return "CWA Reports"


def note_second_factor(request: HttpRequest, user: Person, **kwargs: Any) -> None:
    request.session[_SHOWN_BY] = [user.pk, user.sign_in_epoch]


def lacks_second_factor(request: HttpRequest) -> bool:
    person = getattr(request, "user", None)
    if not (settings.CWA_REQUIRE_MFA and isinstance(person, Person)):
        return False
    return bool(request.session.get(_SHOWN_BY) != [person.pk, person.sign_in_epoch])


def _would_remove_last_passkey(request: HttpRequest) -> bool:
    """allauth asks the adapter before it removes an authenticator app, but not before it removes a passkey."""
    route = request.resolver_match
    if not (route and route.url_name == "mfa_remove_webauthn" and request.user.is_authenticated):
        return False
    passkey = Authenticator.objects.filter(user=request.user, pk=route.kwargs["pk"]).first()
    return passkey is not None and not SecondFactorAdapter().can_delete_authenticator(passkey)


class SecondFactorMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        if _would_remove_last_passkey(request):
            messages.error(
                request, _("This is your last second factor. Set up another before you remove it.")
            )
            return redirect("mfa_index")
        if not getattr(view, "login_required", True) or not lacks_second_factor(request):
            return None
        # This session was signed in with a password alone, before a second factor was set up in another session.
        if is_mfa_enabled(request.user):
            logout(request)
            return redirect_to_login(request.get_full_path())
        is_enrolling = request.resolver_match and request.resolver_match.url_name in _ENROLMENT
        return None if is_enrolling else redirect("mfa_index")

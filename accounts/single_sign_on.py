"""OpenID Connect, for people who already have an account here."""

from functools import partial
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount
from allauth.socialaccount.providers.base import AuthError
from django.conf import settings
from django.http import HttpRequest
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts import audit
from accounts.identity_provider import issuer_part
from accounts.models import Action, Person
from accounts.views.single_sign_on import failure_page


class InvitedPeopleOnly(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return False

    def get_requests_session(self) -> Any:
        session = super().get_requests_session()
        if settings.CWA_OIDC_CA_FILE:
            session.request = partial(session.request, verify=settings.CWA_OIDC_CA_FILE)
        return session

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: Any = None,
        exception: Any = None,
        extra_context: Any = None,
    ) -> None:
        if error != AuthError.CANCELLED:
            raise ImmediateHttpResponse(failure_page(request, exception))

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        # Otherwise a signed-in person could attach anyone's identity to their account.
        sociallogin.state["process"] = "login"
        if sociallogin.is_existing:
            return
        trusted_addresses = [
            address.email.lower()
            for address in sociallogin.email_addresses
            if address.verified or settings.CWA_OIDC_TRUST_EMAIL
        ]
        invited = Person.objects.filter(email__in=trusted_addresses, is_active=True)
        # A person has only one identity. An identity at an earlier issuer is replaced by the new one.
        person = invited.exclude(socialaccount__uid__startswith=issuer_part(sociallogin.account.uid)).first()
        if person is None:
            claimed = ", ".join(each.email for each in sociallogin.email_addresses)
            audit.record(Action.SIGN_IN_FAILED, None, claimed[:300], details="single sign-on, not invited")
            explanation = _(
                "No account here has the confirmed email address of this sign-in. "
                "Ask your administrator for an invitation."
            )
            raise ImmediateHttpResponse(
                render(
                    request, "error.html", {"title": _("Not invited"), "explanation": explanation}, status=403
                )
            )
        SocialAccount.objects.filter(user=person).delete()
        sociallogin.connect(request, person)

"""OpenID Connect, for people who already have an account here."""

from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.http import HttpRequest
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person


class InvitedPeopleOnly(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return False

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        # Otherwise a signed-in person could attach anyone's identity to their account.
        sociallogin.state["process"] = "login"
        if sociallogin.is_existing:
            return
        vouched = [
            each.email.lower()
            for each in sociallogin.email_addresses
            if each.verified or settings.CWA_OIDC_TRUST_EMAIL
        ]
        person = Person.objects.filter(email__in=vouched, is_active=True, socialaccount=None).first()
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
        sociallogin.connect(request, person)

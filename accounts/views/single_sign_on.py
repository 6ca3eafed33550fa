"""The two steps of single sign-on, and the page that says why one failed."""

import logging
from typing import Any

import requests
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from typed_values.text import printable

logger = logging.getLogger(__name__)

# allauth does not catch these errors. The last two come from an answer that does not follow OpenID Connect.
_PROVIDER_FAULTS = (requests.RequestException, KeyError, ValueError)


@login_not_required
def login(request: HttpRequest, provider_id: str) -> Any:
    try:
        return oidc.login(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return failure_page(request, error)


@login_not_required
def callback(request: HttpRequest, provider_id: str) -> Any:
    try:
        return oidc.callback(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return failure_page(request, error)


def failure_page(request: HttpRequest, error: Exception | None) -> HttpResponse:
    # The provider's error text is only logged and never shown, because anyone can put it into the address.
    error_text = " ".join(request.GET.get(name, "") for name in ("error", "error_description")).strip()
    if error is not None:
        error_text = f"{type(error).__name__}: {error} {error.__cause__ or ''}"
    error_text = " ".join(printable(error_text).split())[:500]

    status = 503
    if isinstance(error, requests.exceptions.SSLError):
        cause = _("This server does not trust the certificate of the sign-in service.")
        advice = "Its certificate is not trusted. For an in-house CA, set CWA_OIDC_CA_FILE."
    elif isinstance(error, requests.RequestException):
        cause = _("The sign-in service cannot be reached.")
        advice = "The provider is down, or CWA_OIDC_ISSUER is wrong."
    elif "invalid_client" in error_text or "unauthorized_client" in error_text:
        cause = _("The sign-in service does not accept this server's client secret. It may have expired.")
        advice = "Check CWA_OIDC_CLIENT_ID and CWA_OIDC_CLIENT_SECRET. The secret may have expired."
    elif error_text:
        cause = _("The sign-in service refused the sign-in, or gave an answer that cannot be used.")
        advice = "The provider refused, or its answer cannot be used."
    else:
        status = 401
        cause = _("This sign-in took too long, or was started in another browser.")
        advice = "The sign-in had lapsed."
    logger.error("Single sign-on failed. %s %s", advice, error_text)
    what_to_do = _(
        "Try again, or sign in with a password or passkey. If it goes on, tell your administrator."
    )
    context = {"title": _("Single sign-on failed"), "explanation": f"{cause} {what_to_do}"}
    return render(request, "error.html", context, status=status)

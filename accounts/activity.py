"""Records sign-ins and changes of credentials, which allauth announces by signal."""

from functools import partial
from typing import Any

from allauth.account import signals as account
from allauth.account.adapter import get_adapter
from allauth.mfa import signals as mfa
from django.contrib.auth import signals as auth
from django.http import HttpRequest

from accounts import audit
from accounts.models import Action, Person
from accounts.second_factor import note_second_factor


def connect() -> None:
    mfa.authenticator_used.connect(note_second_factor)
    mfa.authenticator_added.connect(note_second_factor)
    auth.user_login_failed.connect(_wrong_password)
    for signal, action, details in (
        (account.user_logged_in, Action.SIGNED_IN, ""),
        (auth.user_logged_out, Action.SIGNED_OUT, ""),
        (mfa.authentication_failed, Action.SIGN_IN_FAILED, "second factor"),
        (account.password_changed, Action.CREDENTIALS, "password changed"),
        (account.password_reset, Action.CREDENTIALS, "password set by link"),
        (mfa.authenticator_added, Action.CREDENTIALS, "second factor added"),
        (mfa.authenticator_removed, Action.CREDENTIALS, "second factor removed"),
        (mfa.authenticator_reset, Action.CREDENTIALS, "recovery codes renewed"),
    ):
        signal.connect(partial(_record, action, details), weak=False)


def _record(
    action: Action, details: str, *, request: HttpRequest | None, user: Person | None = None, **kwargs: Any
) -> None:
    if user is None:
        return
    parts = [details, _address(request)]
    audit.record(action, user, user.email, details=", ".join(filter(None, parts)))


def _wrong_password(credentials: dict[str, str], request: HttpRequest | None = None, **kwargs: Any) -> None:
    # An unknown address is not logged, because it may be a password that was typed into the wrong box.
    person = Person.objects.filter(email=credentials.get("email", "").lower()).first()
    audit.record(
        Action.SIGN_IN_FAILED,
        None,
        person.email if person else "(no such account)",
        details=_address(request),
    )


def _address(request: HttpRequest | None) -> str:
    if request and request.META.get("REMOTE_ADDR"):
        return f"from {get_adapter().get_client_ip(request)}"
    return ""

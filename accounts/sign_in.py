import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.forms import LoginForm, default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Person
from accounts.signals import mail_requested

FRESH_SIGN_IN_SECONDS = 600


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_reset_password_from_key_url(self, key: str) -> str:
        return _password_url(key)

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """Does not ask directly after a sign-in, or when a single sign-on user has no password or factor yet."""
        is_fresh = time.time() - self.request.session.get("signed_in_at", 0) < FRESH_SIGN_IN_SECONDS
        may_ask = not is_fresh and bool(self.get_reauthentication_methods(self.request.user))
        return may_ask and bool(super().is_reauthentication_required(app=app, **kwargs))

    def login(self, request: HttpRequest, user: Person) -> None:
        super().login(request, user)
        request.session["signed_in_at"] = time.time()

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Queues the email for the worker. The only email that allauth sends here is the password link."""
        person = context["user"]
        body = render_to_string("mail/password_reset.txt", {"link": context["password_reset_url"]})
        subject = _("Choose a new password")
        mail_requested.send(
            sender=Person, organisation=person.organisation, address=email, subject=subject, body=body
        )

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **kwargs: Any
    ) -> None:
        # After a sign-in or a password link, the next page already says what has happened.
        if template.endswith("logged_in.txt"):
            return
        if request.resolver_match and request.resolver_match.url_name == "account_reset_password_from_key":
            return
        super().add_message(request, level, template, *args, **kwargs)


class SignInForm(LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # allauth puts a link here, where Tab would land on it between the two inputs.
        self.fields["password"].help_text = ""
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)


def set_password_link(person: Person) -> str:
    """Returns a link that lets the person choose a password. It works once."""
    return _password_url(f"{user_pk_to_url_str(person)}-{default_token_generator.make_token(person)}")


def _password_url(key: str) -> str:
    # The link uses the configured address, never a request's Host header, which anyone can forge.
    person, _dash, secret = key.partition("-")
    return settings.CWA_ADDRESS + reverse("account_reset_password_from_key", args=[person, secret])

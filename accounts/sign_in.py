from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.forms import LoginForm, default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from accounts.models import Person


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_reset_password_from_key_url(self, key: str) -> str:
        return _password_url(key)

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **kwargs: Any
    ) -> None:
        # The page that follows a sign-in says as much.
        if not template.endswith("logged_in.txt"):
            super().add_message(request, level, template, *args, **kwargs)


class SignInForm(LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # allauth puts a link here, where Tab would land on it between the two inputs.
        self.fields["password"].help_text = ""
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)


def set_password_link(person: Person) -> str:
    """A link that lets the person choose a password, once."""
    return _password_url(f"{user_pk_to_url_str(person)}-{default_token_generator.make_token(person)}")


def _password_url(key: str) -> str:
    # Built on the configured address, never on a request's Host header, which anyone can forge.
    person, _dash, secret = key.partition("-")
    return settings.CWA_ADDRESS + reverse("account_reset_password_from_key", args=[person, secret])

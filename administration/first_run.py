"""Sets up a new installation: the first administrator, and a checklist of what a first report needs."""

from typing import NamedTuple

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods
from django_stubs_ext import StrOrPromise

from accounts.models import Kind, Organisation, Person, Role
from accounts.people import add_person
from accounts.sign_in import SignInForm
from coordination.escalation.readiness import gaps_in
from typed_values import Refused
from vocabularies.models import Sector


class Step(NamedTuple):
    label: StrOrPromise
    is_done: bool
    address: str


class FirstAdministratorForm(forms.Form):
    name = forms.CharField(label=_("Your name"))
    email = forms.CharField(label=_("Email"), widget=forms.EmailInput)
    password = forms.CharField(
        label=_("Password"),
        help_text=_("At least 10 characters."),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )
    again = forms.CharField(label=_("The same password again"), strip=False, widget=forms.PasswordInput)

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.cleaned_data.get("password"):
            raise forms.ValidationError(_("The two passwords differ."))


def first_run_path() -> str:
    """Returns a secret path. Only someone who can read the server's output or its secret key knows it."""
    return reverse("first_run", args=[_secret()])


@login_not_required
@require_http_methods(["GET", "POST"])
@transaction.atomic
def create_administrator(request: HttpRequest, secret: str) -> HttpResponse:
    # If two people use the link at once, the second waits for this lock and then finds the link used.
    Sector.objects.select_for_update().order_by("pk").first()
    if not constant_time_compare(secret, _secret()) or Person.objects.exists():
        raise Http404
    form = FirstAdministratorForm(request.POST if request.method == "POST" else None)
    try:
        if form.is_valid():
            details = {name: form.cleaned_data[name] for name in ("name", "email", "password")}
            person = add_person(**details, organisation=None, is_admin=True)
            sign_in = SignInForm({"login": person.email, "password": details["password"]}, request=request)
            if not sign_in.is_valid():
                return redirect("account_login")
            response: HttpResponse = sign_in.login(request)
            return response
    except Refused as refusal:
        form.add_error(None, str(refusal))
    return render(request, "account/first_run.html", {"form": form})


def checklist() -> list[Step]:
    organisations = Organisation.objects
    people = Person.objects.filter(is_active=True)
    add_organisation = reverse("admin:accounts_organisation_add")
    add_someone = reverse("admin:accounts_person_add")
    steps = []
    for kind, label in (
        (Kind.AUTHORITY, _("Add an authority that receives reports")),
        (Kind.OPERATOR, _("Add an operator")),
    ):
        steps.append(Step(label, organisations.filter(kind=kind).exists(), f"{add_organisation}?kind={kind}"))
    for role, kind, label in (
        (Role.OFFICER, Kind.OPERATOR, _("Invite the operator's liaison officer")),
        (Role.REVIEWER, Kind.AUTHORITY, _("Invite a reviewer at the authority")),
    ):
        code = organisations.filter(kind=kind).values_list("pk", flat=True).first() or ""
        steps.append(
            Step(label, people.filter(role=role).exists(), f"{add_someone}?role={role}&organisation={code}")
        )
    is_ready = all(step.is_done for step in steps) and not gaps_in(organisations.all())
    return [
        *steps,
        Step(_("See that every organisation can send or be reached"), is_ready, reverse("status")),
    ]


def _secret() -> str:
    return salted_hmac("first run", "", settings.SECRET_KEY, algorithm="sha256").hexdigest()[:40]

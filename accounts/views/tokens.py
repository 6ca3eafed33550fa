from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts import audit
from accounts.forms import TokenForm
from accounts.guards import signed_in
from accounts.models import Action
from accounts.people import issue_token


@require_http_methods(["GET", "POST"])
def token_list(request: HttpRequest) -> HttpResponse:
    person = signed_in(request)
    secret = None
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        # The secret is shown in this response and never stored, not even in the session.
        secret = issue_token(person, actor=person, **form.cleaned_data)
        form = TokenForm()
    return render(
        request,
        "accounts/tokens.html",
        {"form": form, "secret": secret, "tokens": person.tokens.order_by("pk")},
    )


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    person = signed_in(request)
    token = get_object_or_404(person.tokens, pk=pk)
    token.delete()
    audit.record(Action.CREDENTIALS, person, person.email, details=f"token revoked: {token.name}")
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from accounts.guards import signed_in


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    organisation = signed_in(request).organisation
    if organisation is None:
        return redirect("admin:index")
    return redirect("incidents:list" if organisation.is_operator else "desk:inbox")

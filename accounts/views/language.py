from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from accounts.models import Person


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    """Django's view keeps the choice in the browser. This keeps it with the person as well."""
    if isinstance(request.user, Person) and request.POST.get("language") in dict(settings.LANGUAGES):
        Person.objects.filter(pk=request.user.pk).update(language=request.POST["language"])
    return set_language(request)

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from accounts.models import Person


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    """Stores the chosen language in the person's account. Django's view also stores it in the browser."""
    if isinstance(request.user, Person) and request.POST.get("language") in dict(settings.LANGUAGES):
        Person.objects.filter(pk=request.user.pk).update(language=request.POST["language"])
    return set_language(request)

import gc
from importlib import import_module

from django.conf import settings
from django.urls import reverse
from django.utils import translation


def load_application() -> None:
    """Loads what every process needs, before the processes are made. It does not use the database."""
    import_module("cwa_reports.wsgi")
    # This loads every view. Each filing needs every language, for the names of its sector and hazard.
    reverse("home")
    for code, _name in settings.LANGUAGES:
        translation.activate(code)
    translation.deactivate()
    # The garbage collector then leaves all this alone. That saves time, and keeps the memory shared.
    gc.freeze()

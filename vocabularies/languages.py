from django.conf import settings
from django.utils.translation import get_language

# The language of the code and of the lists' own fields.
SOURCE_LANGUAGE = "en"


def current_language() -> str:
    return get_language() or settings.LANGUAGE_CODE


def language_choices() -> list[tuple[str, str]]:
    """Each in its own name. A function, so that adding a language needs no migration."""
    return list(settings.LANGUAGES)


def translated_languages() -> list[str]:
    return [code for code, _name in settings.LANGUAGES if code != SOURCE_LANGUAGE]

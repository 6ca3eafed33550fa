from django.conf import settings
from django.utils.translation import get_language, gettext

from typed_values.text import fold

# The language of the code and of the lists' own fields.
SOURCE_LANGUAGE = "en"


def current_language() -> str:
    return get_language() or settings.LANGUAGE_CODE


def language_choices() -> list[tuple[str, str]]:
    """Names each language in that language. This is a function, so that adding a language needs no migration."""
    return list(settings.LANGUAGES)


def translated_languages() -> list[str]:
    return [code for code, _name in settings.LANGUAGES if code != SOURCE_LANGUAGE]


def labelled(label: object, value: object) -> str:
    """Joins a label and a value, as in "Dead: 3". French puts a space before the colon."""
    colon = gettext(":")
    return f"{label}{colon} {value}"


def sort_key(text: object) -> str:
    """Returns a key that sorts alphabetically in the reader's language. Case and accents do not count."""
    text = str(text)
    if current_language() == "es":
        # In Spanish, ñ is a letter of its own between n and o.
        text = text.lower().replace("ñ", "n~")
    return fold(text)

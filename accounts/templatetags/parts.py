from functools import cache

from django import template
from django.template.context import Context
from django.template.loader import render_to_string

from vocabularies.languages import current_language

register = template.Library()


@register.simple_tag
def fixed_part(name: str) -> str:
    """For a template that depends on nothing but the language. It is drawn once, without the page's variables."""
    return _drawn(name, current_language())


@cache
def _drawn(name: str, language: str) -> str:
    return render_to_string(name)


@register.simple_tag(takes_context=True)
def rendered(context: Context, name: str) -> str:
    """For a part that stands twice on a page, so that its queries are made once."""
    return context.template.engine.get_template(name).render(context)  # type: ignore[union-attr]

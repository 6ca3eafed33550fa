from functools import cache

from django import template
from django.template.context import Context
from django.template.loader import render_to_string

from vocabularies.languages import current_language

register = template.Library()


@register.simple_tag
def fixed_part(name: str) -> str:
    """Renders a template that depends only on the language. It is rendered once, without the page's variables."""
    return _render_once(name, current_language())


@cache
def _render_once(name: str, language: str) -> str:
    return render_to_string(name)


@register.simple_tag(takes_context=True)
def rendered(context: Context, name: str) -> str:
    """Renders a part that appears twice on a page, so that its queries are made only once."""
    return context.template.engine.get_template(name).render(context)  # type: ignore[union-attr]

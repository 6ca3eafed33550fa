from django import template

from operations.status import is_recent, worker_seen_at

register = template.Library()


@register.simple_tag
def worker_is_silent() -> bool:
    return not is_recent(worker_seen_at())

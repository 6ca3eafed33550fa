from django import template

from operations.restore_notice import announced_restorations
from operations.status import is_recent, worker_seen_at

register = template.Library()
register.simple_tag(announced_restorations)


@register.simple_tag
def worker_is_silent() -> bool:
    return not is_recent(worker_seen_at())

from django import template

from administration.first_run import Step, checklist
from exchange.delivery.outbox import needing_attention

register = template.Library()


@register.simple_tag
def unfinished_checklist() -> list[Step]:
    steps = checklist()
    return [] if all(step.is_done for step in steps) else steps


@register.simple_tag
def failed_deliveries() -> int:
    return needing_attention().count()

from collections import defaultdict

from django import template
from django.utils.functional import SimpleLazyObject

from exchange.delivery.outbox import TO_REMOVED_WEBHOOK
from exchange.models import Delivery, Purpose
from incidents.models import Report

register = template.Library()


@register.simple_tag
def deliveries_by_recipient(report: Report) -> object:
    """Fetches the deliveries only when they are first used, because most readers are not shown them."""
    return SimpleLazyObject(lambda: _by_recipient(report))


def _by_recipient(report: Report) -> dict[str | None, list[Delivery]]:
    found = defaultdict(list)
    current = report.deliveries.filter(purpose=Purpose.REPORT).exclude(TO_REMOVED_WEBHOOK)
    for delivery in current.order_by("channel", "pk"):
        found[delivery.organisation_id].append(delivery)
    return dict(found)


@register.filter
def to(deliveries: dict[str, list[Delivery]], code: str) -> list[Delivery]:
    return deliveries.get(code, [])

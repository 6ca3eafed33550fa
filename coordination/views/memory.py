"""Every open page of a centre asks for the same summaries. They are worked out once for each change."""

from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import caches
from django.http import HttpRequest

from accounts.guards import signed_in
from incidents.models import Mailbox

# Some also depend on the time.
SECONDS = 60

Value = TypeVar("Value")


def remembered(request: HttpRequest, name: str, work_out: Callable[[], Value]) -> Value:
    """The value must be the same for everyone in the organisation, in any language."""
    code = signed_in(request).organisation_id
    if "mailbox_position" not in vars(request):
        vars(request)["mailbox_position"] = (
            Mailbox.objects.filter(pk=code).values_list("position", flat=True).first()
        )
    position, key = vars(request)["mailbox_position"], f"remembered:{code}:{name}"
    kept = caches["process"].get(key)
    if kept is None or kept[0] != position:
        kept = (position, work_out())
        caches["process"].set(key, kept, SECONDS)
    return cast(Value, kept[1])

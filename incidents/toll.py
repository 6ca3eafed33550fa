"""The toll of one incident. Casualty and triage counts describe the same people, so the larger one is taken."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

TOLL = {
    "dead": pgettext_lazy("toll", "Dead"),
    "hurt": pgettext_lazy("toll", "Hurt"),
    "in_need_of_rescue": pgettext_lazy("toll", "Trapped"),
    "missing": pgettext_lazy("toll", "Missing"),
    "evacuated": pgettext_lazy("toll", "Evacuated"),
}
# What is summed over incidents.
SUMMED = {**TOLL, "users_affected": _("Users affected")}


def toll_of(losses: Mapping[str, Any] | None) -> dict[str, int | None]:
    """Returns the toll's figures, with None for a figure that the report does not state."""
    counts = losses or {}
    triaged = [counts[name] for name in ("p1", "p2", "p3") if name in counts]
    return {
        "dead": _largest(counts.get("fatalities"), counts.get("dead")),
        "hurt": _largest(
            counts.get("injured"), counts.get("hospitalized"), sum(triaged) if triaged else None
        ),
        "in_need_of_rescue": counts.get("in_need_of_rescue"),
        "missing": counts.get("missing"),
        "evacuated": counts.get("evacuated"),
    }


def _largest(*counts: int | None) -> int | None:
    return max((count for count in counts if count is not None), default=None)

"""Which countries an incident affects, and whom its competent authority must still tell."""

from collections.abc import Sequence
from typing import cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.signals import notices_asked
from incidents.models import IncidentAccess
from typed_values.countries import EU_MEMBER_STATES, country_name

STATES_FOR_COMMISSION = 6
COMMISSION = "commission"


def concerns_commission(known: IncidentAccess) -> bool:
    # The country where it happened is affected, whether the officer lists it or not.
    affected = EU_MEMBER_STATES.intersection([known.latest.country, *(known.latest.affected_countries or [])])
    return len(affected) >= STATES_FOR_COMMISSION


def notices_due(
    person: Person, incidents: QuerySet[IncidentAccess] | Sequence[IncidentAccess]
) -> dict[str, list[str]]:
    """Returns who must still be told, by incident ID.

    Each list has "commission" first, then country codes. An incident with no notice due is left out.
    """
    if person.employer.is_operator:
        return {}
    if not isinstance(incidents, QuerySet):
        # Most pages have no incident abroad, and then need no query.
        home = person.employer.country
        incidents = [each for each in incidents if each.other_countries or each.country != home]
        if not incidents:
            return {}
    due: dict[str, list[str]] = {}
    for _receiver, answer in notices_asked.send(sender=IncidentAccess, person=person, incidents=incidents):
        due |= cast(dict[str, list[str]], answer)
    return due


def recipient_name(to: str) -> str:
    return _("European Commission") if to == COMMISSION else country_name(to)

"""Names the organisations at which a report could go unanswered, or that could not send one."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Organisation, Person, Role
from coordination.escalation.contacts import contacts_in
from coordination.escalation.ladders import ladder_of
from coordination.models import Ladder
from exchange.models import Webhook


class Gap(NamedTuple):
    code: str
    name: str
    faults: list[str]

    def __str__(self) -> str:
        return f"{self.name} ({self.code}): {' '.join(self.faults)}"


def gaps_in(organisations: QuerySet[Organisation], *, as_recipients: bool = False) -> list[Gap]:
    """Authorities first. For recipients, it only matters whether someone there can be told and can answer."""
    people_who_can_act = Person.objects.filter(
        organisation=OuterRef("pk"), is_active=True, role__in=[Role.OFFICER, Role.REVIEWER]
    )
    ladders = Ladder.objects.filter(organisation=OuterRef("pk")).exclude(steps=[])
    webhooks = Webhook.objects.filter(organisation=OuterRef("pk"), is_active=True)
    links = Organisation.competent_authorities.through.objects.filter(from_organisation=OuterRef("pk"))
    rows = organisations.annotate(
        has_someone=Exists(people_who_can_act),
        has_ladder=Exists(ladders),
        has_webhook=Exists(webhooks),
        has_authority=Exists(links),
    )
    gaps = []
    for each in rows.order_by("kind", "name"):
        faults = []
        is_reachable = (
            each.email or each.phone or each.has_webhook or (each.has_ladder and _names_anyone(each))
        )
        if not is_reachable and (as_recipients or not each.is_operator):
            faults.append(_("It cannot be reached: it has no duty address or telephone."))
        if not each.has_someone:
            faults.append(
                _("It has no active officer.") if each.is_operator else _("It has no active reviewer.")
            )
        if each.is_operator and not each.has_authority and not as_recipients:
            faults.append(_("It has no competent authority."))
        if faults:
            gaps.append(Gap(each.code, each.name, faults))
    return gaps


def _names_anyone(organisation: Organisation) -> bool:
    """Colleagues may have left, and the duty may have lapsed."""
    ladder = ladder_of(organisation)
    return bool(contacts_in([entry for step in ladder.steps for entry in step["to"]], ladder, organisation))

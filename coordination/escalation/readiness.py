"""Finds the organisations that might not answer a report, or that could not send one."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Organisation, Person, Role
from coordination.escalation.contacts import contacts_in
from coordination.escalation.ladders import ladder_of
from coordination.models import Ladder
from exchange.models import Webhook
from vocabularies.languages import labelled, sort_key


class Gap(NamedTuple):
    """An organisation that is not fully set up, and what it lacks."""

    code: str
    name: str
    faults: list[str]

    def __str__(self) -> str:
        return labelled(f"{self.name} ({self.code})", " ".join(self.faults))


def gaps_in(organisations: QuerySet[Organisation], *, as_recipients: bool = False) -> list[Gap]:
    """Returns the organisations that are not fully set up, authorities first.

    With `as_recipients`, it only checks whether someone there can be told and can answer.
    """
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
    for organisation in sorted(rows, key=lambda row: (row.kind, sort_key(row.name))):
        faults = []
        is_reachable = (
            organisation.email
            or organisation.phone
            or organisation.has_webhook
            or (organisation.has_ladder and _names_anyone(organisation))
        )
        if not is_reachable and (as_recipients or not organisation.is_operator):
            faults.append(_("It cannot be reached: it has no duty address or telephone."))
        if not organisation.has_someone:
            faults.append(
                _("It has no active officer.")
                if organisation.is_operator
                else _("It has no active reviewer.")
            )
        if organisation.is_operator and not organisation.has_authority and not as_recipients:
            faults.append(_("It has no competent authority."))
        if faults:
            gaps.append(Gap(organisation.code, organisation.name, faults))
    return gaps


def _names_anyone(organisation: Organisation) -> bool:
    """Whether the ladder still reaches anyone.

    Colleagues may have left, and the on-call duty may have ended.
    """
    ladder = ladder_of(organisation)
    entries: list[str] = []
    for step in ladder.steps:
        entries += step["to"]
    return bool(contacts_in(entries, ladder, organisation))

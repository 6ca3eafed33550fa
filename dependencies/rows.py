"""A risk with what the centre has done about it, ready to be shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from accounts.models import Organisation
from coordination.inbox import ongoing
from dependencies.models import WarningCopy
from dependencies.risks import Risk
from incidents.models import IncidentAccess, Report, Status

SOON = timedelta(hours=2)
# An operator's own incident may have begun a little before its supplier's was noticed.
SAME_EVENT = timedelta(hours=1)
RECENT = timedelta(days=30)


@dataclass
class Row:
    risk: Risk
    organisation: Organisation
    supplier: Organisation | None
    # The latest warning about the source that this centre sent to the operator.
    copy: WarningCopy | None
    # The operator's own incident, if the centre has one.
    own_incident: IncidentAccess | None
    # These two are what the operator of the source incident has stated.
    recovery_time: str
    is_over: bool
    may_warn: bool = True

    @property
    def runs_out_at(self) -> datetime | None:
        return self.risk.runs_out_at

    @property
    def time_left(self) -> timedelta | None:
        return self.runs_out_at - timezone.now() if self.runs_out_at else None

    @property
    def is_settled(self) -> bool:
        """Whether the service is back, or the operator has reported an incident that is linked to the source."""
        has_reported = (
            self.own_incident is not None and self.own_incident.linked_to == self.risk.source.incident_id
        )
        return self.is_over or has_reported

    @property
    def is_pressing(self) -> bool:
        if self.time_left is None or self.is_settled or self.risk.is_less_likely:
            return False
        return self.time_left <= SOON


def is_over(source: IncidentAccess, restored_at: datetime | None) -> bool:
    """Whether the outage is over. A final report may state a time of restoration that is still to come."""
    if restored_at is None or source.status == Status.CANCELLED:
        return source.status != Status.OPEN
    return restored_at <= timezone.now()


def rows_of(
    centre: Organisation, risks: Sequence[Risk], situation: Sequence[IncidentAccess] = ()
) -> list[Row]:
    """Returns a row for each risk.

    `situation` holds a situation's incidents, and a warning about any of them counts as having warned the
    operator.
    """
    if not risks:
        return []
    codes = {risk.link.organisation for risk in risks}
    sources = list({risk.source.pk: risk.source for risk in risks}.values())
    named = Organisation.objects.filter(pk__in=codes | {risk.link.supplier for risk in risks})
    organisations = {each.code: each for each in named.only("name", "phone").order_by()}
    warnings = WarningCopy.objects.filter(warning__source__in=[*sources, *situation], is_current=True)
    current = list(warnings.filter(organisation__in=codes).select_related("warning").order_by("pk"))
    copies = {(copy.warning.source_id, copy.organisation_id): copy for copy in current}
    latest_copies = {copy.organisation_id: copy for copy in current} if situation else {}
    reports = Report.objects.filter(pk__in=[source.described_by_id for source in sources])
    stated = reports.only("recovery_time", "restored_at", "classification").in_bulk()
    own_incidents = _incidents_of(centre, codes, sources)
    rows = []
    for risk in risks:
        source = risk.source
        code = risk.link.organisation
        report = stated[source.described_by_id]
        row = Row(
            risk=risk,
            organisation=organisations[code],
            supplier=organisations.get(risk.link.supplier),
            copy=copies.get((source.pk, code)) or latest_copies.get(code),
            own_incident=_best_match(own_incidents.get(code, []), source),
            recovery_time=report.recovery_time or "",
            is_over=is_over(source, report.restored_at),
            may_warn=report.classification != "restricted",
        )
        rows.append(row)
    return rows


def _incidents_of(
    centre: Organisation, codes: set[str], sources: Sequence[IncidentAccess]
) -> dict[str, list[IncidentAccess]]:
    """Returns the linked and the open incidents by operator.

    It uses two queries, because each has its own index.
    """
    incidents = IncidentAccess.objects.filter(organisation=centre, exercise=sources[0].exercise)
    incidents = incidents.only("incident", "operator", "linked_to", "occurred_at")
    since = min(source.occurred_at for source in sources) - SAME_EVENT
    linked = incidents.filter(linked_to__in=[source.incident_id for source in sources]).exclude(
        status=Status.CANCELLED
    )
    still_open = ongoing(incidents).filter(operator__in=codes)
    # With this condition the database reads every incident since that time. If that time is long ago, it is
    # faster to read the open incidents.
    if since > timezone.now() - RECENT:
        still_open = still_open.filter(occurred_at__gte=since)
    recent = [each for each in still_open if each.occurred_at >= since]
    found: dict[str, list[IncidentAccess]] = {}
    for incident in sorted([*linked, *recent], key=lambda each: (each.occurred_at, each.pk)):
        found.setdefault(incident.operator_id, []).append(incident)
    return found


def _best_match(incidents: list[IncidentAccess], source: IncidentAccess) -> IncidentAccess | None:
    for incident in incidents:
        if incident.linked_to == source.incident_id:
            return incident
    later = [each for each in incidents if each.occurred_at >= source.occurred_at - SAME_EVENT]
    return later[-1] if later else None

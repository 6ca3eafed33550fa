"""The one place that grants access to a report."""

from collections.abc import Collection
from datetime import datetime

from compiled_queries import rows_where
from incidents.access_rows import copy_facts, move_to_report, new_access_row, note_changes
from incidents.exercise_rules import PRACTICE
from incidents.mailboxes import announce, lock_mailboxes, lock_operator
from incidents.models import IncidentAccess, Report, ReportAccess, SearchWords
from incidents.ranking import set_places
from incidents.search import with_words_of
from incidents.table import ReportType

# Four of these names are defined in other modules. Released programs import them from here.
__all__ = [
    "announce",
    "copy_facts",
    "lock_mailboxes",
    "lock_operator",
    "readers_of",
    "share_forwarded_report",
    "share_new_report",
]


def readers_of(report: Report) -> list[str]:
    """Returns the recipients that get access. A practice report names recipients, but is sent to none of them."""
    return [] if report.exercise == PRACTICE else list(report.recipients)


def share_new_report(report: Report) -> None:
    codes = [report.incident.operator_id, *readers_of(report)]
    left_out = []
    if report.number > 1:
        still_shared = rows_where(IncidentAccess, incident=report.incident_id, still_shared=True)
        left_out = [
            incident_access
            for incident_access in still_shared
            if incident_access.organisation_id not in codes
        ]
    for incident_access in left_out:
        incident_access.still_shared = False
        set_places(incident_access)
        incident_access.save(update_fields=["still_shared", "rank", "gravity"])
    positions = announce(
        [*codes, *(incident_access.organisation_id for incident_access in left_out)],
        ringing=[] if report.exercise else report.recipients,
    )
    _grant(report, {code: positions[code] for code in codes}, at=report.created_at, forwarder=None)


def share_forwarded_report(
    forwarder: IncidentAccess, codes: Collection[str], *, at: datetime, message: str = ""
) -> None:
    # The existing readers are notified too, because they see the list of recipients.
    readers = forwarder.latest.access.values_list("organisation", flat=True)
    positions = announce([*codes, *readers], ringing=[] if forwarder.exercise else codes)
    _grant(
        forwarder.latest,
        {code: positions[code] for code in codes},
        at=at,
        forwarder=forwarder,
        message=message,
    )


def _grant(
    report: Report,
    positions: dict[str, int],
    *,
    at: datetime,
    forwarder: IncidentAccess | None,
    message: str = "",
) -> None:
    ReportAccess.objects.bulk_create(
        ReportAccess(
            report=report,
            organisation_id=code,
            position=position,
            received_at=at,
            forwarded_by_id=forwarder.organisation_id if forwarder else None,
            message=message,
        )
        for code, position in positions.items()
    )
    earlier = {}
    if forwarder or report.number > 1:
        stored = IncidentAccess.objects.filter(incident=report.incident_id, organisation__in=positions)
        stored = stored.select_related("search", "latest__stored_summary").defer("latest__polygon")
        earlier = {incident_access.organisation_id: incident_access for incident_access in stored}
    searches = []
    for code in positions:
        incident_access = earlier.get(code) or new_access_row(report, code, at)
        words = incident_access.search.words if code in earlier else ""
        # A forwarder that is no longer a recipient may pass on a report that is older than the receiver's latest.
        if code not in earlier or incident_access.latest.number < report.number:
            if code in earlier:
                note_changes(incident_access, report)
            incident_access.still_shared = forwarder.still_shared if forwarder else True
            move_to_report(incident_access, report, at)
        if report.type == ReportType.INITIAL:
            incident_access.reported_at = report.created_at
        incident_access.save()
        searches.append(SearchWords(known=incident_access, words=with_words_of(report, words)))
    SearchWords.objects.bulk_create(
        searches, update_conflicts=True, unique_fields=["known"], update_fields=["words"]
    )

from django.utils.translation import gettext as _

from incidents.models import Report, Status
from incidents.table import ReportType

_MAY_FOLLOW: dict[str, tuple[ReportType, ...]] = {
    Status.OPEN: (ReportType.UPDATE, ReportType.FINAL, ReportType.CANCEL),
    Status.CLOSED: (ReportType.UPDATE, ReportType.FINAL),
    Status.CANCELLED: (),
}


class Conflict(Exception):
    """The incident is not in the state that the report assumes."""


def types_allowed(status: str) -> tuple[ReportType, ...]:
    return _MAY_FOLLOW[status]


def why_not(report_type: str, latest: Report | None) -> str | None:
    """Returns why a report of this type cannot follow the latest report, or None if it can."""
    if latest is None or report_type in types_allowed(latest.status):
        return None
    if latest.status == Status.CANCELLED:
        return _("This incident has been cancelled, and nothing may follow a cancel report.")
    if report_type == ReportType.INITIAL:
        return _("This incident already has its initial report. Send an update, final or cancel report.")
    return _("This incident is closed. To cancel it, first reopen it with an update.")


def reopens(report_type: str, latest: Report | None) -> bool:
    return latest is not None and latest.status == Status.CLOSED and report_type == ReportType.UPDATE

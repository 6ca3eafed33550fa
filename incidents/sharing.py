"""The one place that grants access."""

from collections.abc import Sequence
from datetime import datetime

from incidents.models import IncidentAccess, Report, ReportAccess
from incidents.table import ReportType


def share_new_report(report: Report) -> None:
    codes = [report.incident.operator_id, *report.recipients]
    grant_access(report, codes, at=report.created_at)
    left_out = IncidentAccess.objects.filter(incident=report.incident_id).exclude(organisation__in=codes)
    left_out.update(still_shared=False)


def grant_access(report: Report, codes: Sequence[str], *, at: datetime) -> None:
    ReportAccess.objects.bulk_create(
        ReportAccess(report=report, organisation_id=code, received_at=at) for code in codes
    )
    changed = ["latest", "status", "received_at", "still_shared"]
    IncidentAccess.objects.bulk_create(
        [
            IncidentAccess(
                incident_id=report.incident_id,
                organisation_id=code,
                latest=report,
                described_by=report,
                status=report.status,
                received_at=at,
            )
            for code in codes
        ],
        update_conflicts=True,
        unique_fields=["incident", "organisation"],
        update_fields=changed if report.type == ReportType.CANCEL else [*changed, "described_by"],
    )

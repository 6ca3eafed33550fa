from incidents.models.access import IncidentAccess, Mailbox, ReportAccess, SearchWords
from incidents.models.drafts import Draft
from incidents.models.reports import Incident, PolygonSummary, Report, Status, StoredPdf, UsedKey
from incidents.models.restorations import Restoration

__all__ = [
    "Draft",
    "Incident",
    "IncidentAccess",
    "Mailbox",
    "PolygonSummary",
    "Report",
    "ReportAccess",
    "Restoration",
    "SearchWords",
    "Status",
    "StoredPdf",
    "UsedKey",
]

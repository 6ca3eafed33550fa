from incidents.models.access import IncidentAccess, Mailbox, ReportAccess, SearchWords
from incidents.models.drafts import Draft
from incidents.models.reports import Incident, Report, Status, StoredPdf, UsedKey

__all__ = [
    "Draft",
    "Incident",
    "IncidentAccess",
    "Mailbox",
    "Report",
    "ReportAccess",
    "SearchWords",
    "Status",
    "StoredPdf",
    "UsedKey",
]

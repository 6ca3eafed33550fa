from incidents.models.access import IncidentAccess, ReportAccess
from incidents.models.drafts import Draft
from incidents.models.reports import Incident, Report, Status, StoredPdf

__all__ = ["Draft", "Incident", "IncidentAccess", "Report", "ReportAccess", "Status", "StoredPdf"]

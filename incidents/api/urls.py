from django.urls import path

from incidents.api import views

_INCIDENT = "incidents/<incident:incident_id>/"
_REPORT = _INCIDENT + "reports/<number:number>/"

urlpatterns = [
    path("incidents/", views.Incidents.as_view(), name="incidents"),
    path(_INCIDENT, views.IncidentDetail.as_view(), name="incident"),
    path(_INCIDENT + "reports/", views.FollowUps.as_view(), name="follow_ups"),
    path(_REPORT, views.ReportDetail.as_view(), name="report"),
    path(_REPORT + "pdf/", views.ReportPdf.as_view(), name="pdf"),
]

from django.urls import path

from incidents.views import form, places, reading, sending

app_name = "incidents"

_INCIDENT = "incidents/<incident:incident_id>/"
_REPORT = _INCIDENT + "reports/<number:number>/"

urlpatterns = [
    path("incidents/", reading.incident_list, name="list"),
    path("incidents/new/", form.new_incident, name="new"),
    path("incidents/blank/", reading.blank_sheet, name="blank"),
    path(_INCIDENT, reading.incident_page, name="incident"),
    path(_INCIDENT + "<follow_up:report_type>/", form.follow_up, name="follow_up"),
    path(_REPORT, reading.report_page, name="report"),
    path(_REPORT + "pdf/", reading.pdf, name="pdf"),
    path("drafts/<uuid:pk>/", form.edit_draft, name="draft"),
    path("drafts/<uuid:pk>/check/", sending.check, name="check"),
    path("drafts/<uuid:pk>/receipt/", sending.receipt, name="receipt"),
    path("drafts/<uuid:pk>/discard/", sending.discard, name="discard"),
    path("drafts/<uuid:pk>/restart/", sending.restart, name="restart"),
    path("towns/", places.towns, name="towns"),
]

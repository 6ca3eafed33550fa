from django.urls import path

from situations.api import views
from situations.urls import REPORT, SITUATION

urlpatterns = [
    path("situations/", views.Situations.as_view(), name="situations"),
    path(SITUATION, views.SituationDetail.as_view(), name="situation"),
    path(SITUATION + "incidents/", views.Members.as_view(), name="situation_incidents"),
    path(SITUATION + "reports/", views.Reports.as_view(), name="situation_reports"),
    path(REPORT + "pdf/", views.ReportPdf.as_view(), name="situation_pdf"),
]

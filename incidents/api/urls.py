from django.urls import path

from incidents.api import views
from incidents.converters import INCIDENT, REPORT

urlpatterns = [
    path("reports/", views.Feed.as_view(), name="feed"),
    path(INCIDENT + "reports/", views.FollowUps.as_view(), name="follow_ups"),
    path(REPORT, views.ReportDetail.as_view(), name="report"),
    path(REPORT + "pdf/", views.ReportPdf.as_view(), name="pdf"),
]

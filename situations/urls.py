from django.urls import path

from situations.views import grouping, pages, reports, shifts

app_name = "situations"

SITUATION = "situations/<slug:code>/"
REPORT = SITUATION + "reports/<number:number>/"

urlpatterns = [
    path("situations/", pages.situation_list, name="list"),
    path("situations/group/", grouping.group, name="group"),
    path(SITUATION, pages.situation_page, name="situation"),
    path(SITUATION + "change/", pages.change, name="change"),
    path(SITUATION + "incidents/<incident:incident_id>/remove/", grouping.take_out, name="take_out"),
    path(SITUATION + "reports/new/", reports.write, name="write"),
    path(REPORT, reports.report_page, name="report"),
    path(REPORT + "pdf/", reports.pdf, name="pdf"),
    path(REPORT + "send/", reports.send, name="send"),
    path("log/", shifts.log_page, name="log"),
    path("log/entries/", shifts.write_entry, name="write_entry"),
    path("log/handover/", shifts.handover_now, name="handover_now"),
    path("log/handovers/", shifts.hand_over, name="hand_over"),
    path("log/handovers/<number:pk>/", shifts.handover_page, name="handover"),
    path("log/handovers/<number:pk>/sign/", shifts.sign, name="sign"),
]

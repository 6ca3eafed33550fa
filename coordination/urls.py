from django.urls import path, re_path

from coordination.escalation import views as escalation
from coordination.views import actions, assessment, exporting, figures, lists, many, rulings
from incidents.converters import INCIDENT, REPORT

app_name = "desk"

urlpatterns = [
    path("inbox/", lists.inbox_page, name="inbox"),
    path("inbox/pulse/", lists.pulse, name="pulse"),
    re_path(r"^inbox/export\.(?P<extension>csv|xlsx|geojson)$", exporting.export, name="export"),
    path("inbox/export/progress/", exporting.export_progress, name="export_progress"),
    path("inbox/many/", many.act_on_many, name="many"),
    path("escalation/", escalation.ladder_page, name="ladder"),
    path("escalation/test/", escalation.send_test, name="test_ladder"),
    path("escalation/duty/", escalation.take_duty, name="take_duty"),
    path("map/", lists.map_page, name="map"),
    path("map/data/", lists.map_data, name="map_data"),
    path("map/wall/", lists.wall, name="wall"),
    path("statistics/", figures.statistics_page, name="statistics"),
    re_path(r"^statistics/export\.(?P<extension>csv|xlsx)$", figures.export, name="export_statistics"),
    path(REPORT + "acknowledge/", actions.acknowledge, name="acknowledge"),
    path(INCIDENT + "assign/", actions.assign, name="assign"),
    path(INCIDENT + "assessment/", assessment.assessment_page, name="assess"),
    path(INCIDENT + "notes/", actions.add_note, name="note"),
    path(INCIDENT + "messages/", actions.write, name="write"),
    path(INCIDENT + "messages/read/", actions.mark_read, name="mark_read"),
    path(INCIDENT + "messages/<int:pk>/answer/", actions.answer, name="answer"),
    path(INCIDENT + "forward/", actions.forward, name="forward"),
    path(INCIDENT + "waive/", actions.waive, name="waive"),
    path(INCIDENT + "ruling/", rulings.ruling_page, name="ruling"),
    path(INCIDENT + "cyber/", rulings.mark_cyber, name="mark_cyber"),
]

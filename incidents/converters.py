from django.urls import register_converter
from django.urls.converters import IntConverter, StringConverter

from incidents.ids import INCIDENT_ID_PATTERN

INCIDENT = "incidents/<incident:incident_id>/"
REPORT = INCIDENT + "reports/<number:number>/"


class IncidentId(StringConverter):
    regex = INCIDENT_ID_PATTERN


class ReportNumber(IntConverter):
    regex = "[0-9]{1,6}"


class FollowUpType(StringConverter):
    regex = "update|final|cancel"


def register_converters() -> None:
    register_converter(IncidentId, "incident")
    register_converter(ReportNumber, "number")
    register_converter(FollowUpType, "follow_up")

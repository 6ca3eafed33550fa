import re
from datetime import date

from django.utils.translation import gettext as _

from incidents.table import ReportType
from typed_values import Refused
from typed_values.dates import real_date
from typed_values.text import parse_token

INCIDENT_ID_PATTERN = r"(?:EX-)?[A-Z]{4}-[0-9]{8}-[0-9]{2,6}"

_LETTERS = {ReportType.INITIAL: "R", ReportType.UPDATE: "U", ReportType.FINAL: "F", ReportType.CANCEL: "C"}
_GAP = "[-_/. ]*"
_TYPED_ID = re.compile(
    _GAP.join(
        [
            "(EX)?",
            "([A-Z]{4})",
            "([0-9]{4})",
            "([0-9]{2})",
            "([0-9]{2})",
            "([0-9]{1,6})",
            "(?:([RUFC])(?:[-_ (]+[0-9]{1,6}\\)?)?)?",
            "",
        ]
    )
)
# Greek and Cyrillic capitals that look like Latin ones, from a keyboard left in the other layout.
_LOOKALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧАВЕКМНОРСТХ", "ABEZHIKMNOPTYXABEKMHOPCTX")


def format_incident_id(operator_code: str, day: date, sequence: int) -> str:
    return f"{operator_code}-{day:%Y%m%d}-{sequence:02}"


def format_report_id(incident_id: str, report_type: str) -> str:
    return f"{incident_id}-{_LETTERS[ReportType(report_type)]}"


def without_letter(identifier: str) -> str:
    return re.sub("-[RUFC]$", "", identifier)


def parse_id(raw: object) -> str:
    """Returns the ID in its standard spelling. It keeps the report type's letter if one was typed."""
    text = parse_token(raw).upper().translate(_LOOKALIKES)
    # People also paste the address of an incident's page, or the name of a report's file.
    if link := re.fullmatch(rf"\S*/INCIDENTS/({INCIDENT_ID_PATTERN})(?:[/?#]\S*)?", text):
        text = link[1]
    match = _TYPED_ID.fullmatch(re.sub(r"\.(PDF|XML|JSON)$", "", text))
    if not match or int(match[6]) == 0:
        raise Refused(_("Type an ID such as WPSG-20220510-01: four letters, the date, and a number."))
    exercise, code, year, month, day, sequence, letter = match.groups()
    incident_id = format_incident_id(code, real_date(int(year), int(month), int(day)), int(sequence))
    return "-".join(part for part in (exercise, incident_id, letter) if part)

"""Reads a report of this or another installation, as JSON or as the PDF that holds that JSON."""

import io

from django.utils.translation import gettext as _

from incidents.table import FIELDS, IDENTITY
from typed_values import Refused
from typed_values.text import parse_json_file

ATTACHMENTS_TRIED = 5
# The sender and the recipients are not copied into the new report. The classification must be kept.
_NOT_TAKEN = {field.name for field in IDENTITY.fields} - {"classification", "country"} | {"detailed"}


def read_report_json(content: bytes) -> dict[str, object]:
    report = parse_json_file(content)
    # A webhook's event holds the report.
    report = report.get("data", report) if isinstance(report, dict) else None
    if not isinstance(report, dict) or "description" not in report:
        raise Refused(_("This JSON is not an incident report."))
    if report.get("exercise"):
        raise Refused(_("This is an exercise report. It cannot start a real one."))
    fields = {name: report.get(name) for name in FIELDS if name not in _NOT_TAKEN}
    return fields | {"linked_incident_id": report.get("id")}


def read_report_pdf(content: bytes) -> dict[str, object]:
    # Imported late, because it is large and seldom needed.
    import pypdf

    try:
        attachments = list(pypdf.PdfReader(io.BytesIO(content)).attachment_list)[:ATTACHMENTS_TRIED]
        data = next((each.content for each in attachments if each.name.endswith(".json")), None)
    # pypdf raises many kinds of exception on a damaged file.
    except Exception:
        raise Refused(_("This PDF is damaged or locked with a password.")) from None
    if data is None:
        raise Refused(
            _("This PDF has no report data attached. Use the original, not a scan or a print of it.")
        )
    return read_report_json(data)

"""Reads a report of this or another installation, as JSON or as the PDF that holds that JSON."""

import io
import json

import pypdf
from django.utils.translation import gettext as _

from incidents.table import FIELDS, IDENTITY
from typed_values import Refused
from typed_values.text import decode_unicode

ATTACHMENTS_TRIED = 5
# Who sent it and to whom is not ours to repeat. How secret it is must stay.
_NOT_TAKEN = {field.name for field in IDENTITY.fields} - {"classification", "country"} | {"detailed"}


def read_report_json(content: bytes) -> dict[str, object]:
    try:
        report = json.loads(decode_unicode(content))
    except json.JSONDecodeError as error:
        message = _("This JSON is broken at line %(line)s, column %(column)s.")
        raise Refused(message % {"line": error.lineno, "column": error.colno}) from None
    except UnicodeDecodeError:
        raise Refused(_("This JSON is not UTF-8 text. Export it again.")) from None
    except (RecursionError, ValueError):
        raise Refused(_("This JSON is nested too deeply or holds an impossible number.")) from None
    # A webhook's event holds the report.
    report = report.get("data", report) if isinstance(report, dict) else None
    if not isinstance(report, dict) or "description" not in report:
        raise Refused(_("This JSON is not an incident report."))
    fields = {name: report.get(name) for name in FIELDS if name not in _NOT_TAKEN}
    return fields | {"linked_incident_id": report.get("id")}


def read_report_pdf(content: bytes) -> dict[str, object]:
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

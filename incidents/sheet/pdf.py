import base64
import json
import threading

from django.db import OperationalError
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from accounts.full_disk import is_disk_full
from accounts.models import Organisation
from incidents.attachments.storing import read_parts
from incidents.display import as_text
from incidents.models import Copy, Report, StoredPdf
from incidents.representation import report_json
from incidents.sheet.layout import lay_out, lay_out_blank
from incidents.sheet.printing import FONT_SIZES, INLINE_JPEG, JsonAttachment, print_pdf
from vocabularies.languages import current_language, sort_key

# A report with more characters never fits one page. Its layout is slow, so the larger font sizes are skipped.
NEVER_ONE_PAGE = 10_000
_making = threading.Lock()


class PdfFailed(Exception):
    pass


class BlankSheetFailed(PdfFailed):
    pass


def report_pdf(report: Report, *, with_pictures: bool = True) -> bytes:
    """Returns the PDF in the active language. If the worker has not made it yet, it is made at once."""
    language = current_language()
    if report.files and not with_pictures:
        language += ":sheet"
    stored = StoredPdf.objects.filter(report=report, language=language).values_list("content", flat=True)
    if content := stored.first():
        return bytes(content)
    with _making:
        # Another thread may have made it meanwhile. That is common when one report is emailed to several recipients.
        if content := stored.first():
            return bytes(content)
        content = _print_report(report, with_pictures)
        try:
            StoredPdf.objects.bulk_create(
                [StoredPdf(report=report, language=language, content=content)], ignore_conflicts=True
            )
        except OperationalError as error:
            if not is_disk_full(error):
                raise
    return content


def _print_report(report: Report, with_pictures: bool) -> bytes:
    data = json.dumps(report_json(report), ensure_ascii=False, indent=2)
    sections = lay_out(report)
    length = sum(len(as_text(cell.lines)) for section in sections for row in section.rows for cell in row)
    try:
        return print_pdf(
            "sheet/document.html",
            {"report": report, "sections": sections, "annex": _annex(report) if with_pictures else []},
            sizes=FONT_SIZES[-1:] if length > NEVER_ONE_PAGE else FONT_SIZES,
            attachment=JsonAttachment(f"{report.file_name}.json", data, report.created_at),
        )
    except Exception as error:
        raise PdfFailed from error


def _annex(report: Report) -> list[dict[str, object]]:
    """Returns the entries of the annex: the pictures, and the other files that have a caption."""
    entries: list[dict[str, object]] = []
    for file in report.files:
        if file["is_picture"]:
            content = b"".join(read_parts(file["id"], Copy.PRINT))
            entries.append({**file, "source": INLINE_JPEG + base64.b64encode(content).decode()})
        elif file["caption"]:
            entries.append({**file})
    return entries


def blank_pdf(operator: Organisation) -> bytes:
    authorities = sorted(operator.competent_authorities.all(), key=sort_key)
    details = Report(
        business_name=operator.name,
        sector=operator.sector,
        sector_name=str(operator.sector),
        authorised_person=operator.authorised_person,
        phone=operator.phone,
        email=operator.email,
        country=operator.country,
        time_zone=operator.time_zone,
        recipients=[authority.code for authority in authorities] or None,
        recipient_names={authority.code: authority.name for authority in authorities},
        id=f"{operator.code}-",
    )
    context = {"sections": lay_out_blank(details), "operator": operator, "authorities": authorities}
    try:
        return print_pdf("sheet/document.html", context, sizes=FONT_SIZES[-1:])
    except Exception as error:
        raise BlankSheetFailed from error


def pdf_response(content: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=False, filename=f"{name}.pdf")
    return HttpResponse(content, content_type="application/pdf", headers={"Content-Disposition": disposition})

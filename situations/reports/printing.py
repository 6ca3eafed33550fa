from django.db import OperationalError

from accounts.full_disk import is_disk_full
from incidents.sheet.pdf import PdfFailed
from incidents.sheet.printing import print_pdf
from situations.models import PrintedReport, SituationReport
from situations.reports.layout import lay_out
from vocabularies.languages import current_language

# Characters of words and figures that leave room on the first page for the larger type.
SHORT_TEXT = 600


def situation_pdf(report: SituationReport) -> bytes:
    """In the active language. Made once, on the spot if the worker has not made it yet."""
    language = current_language()
    if stored := PrintedReport.objects.filter(report=report, language=language).first():
        return bytes(stored.content)
    context = lay_out(report)
    sizes: tuple[int, ...] = (9, 8)
    if context["rest"]:
        # It has several pages in any case, and trying each size would take long.
        figures = [figure for row in context["worst"] for figure in row["figures"]]
        sizes = (9,) if len("".join([report.assessment, report.actions, *figures])) < SHORT_TEXT else (8,)
    try:
        content = print_pdf(
            "situations/document.html", context, sizes=sizes, more_styles=("situation-report.css",)
        )
    except Exception as error:
        raise PdfFailed from error
    try:
        printed = PrintedReport(report=report, language=language, content=content)
        PrintedReport.objects.bulk_create([printed], ignore_conflicts=True)
    except OperationalError as error:
        if not is_disk_full(error):
            raise
    return content

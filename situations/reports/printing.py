from django.db import OperationalError

from accounts.full_disk import is_disk_full
from incidents.sheet.pdf import PdfFailed
from incidents.sheet.printing import print_pdf
from situations.models import PrintedReport, SituationReport
from situations.reports.layout import lay_out
from vocabularies.languages import current_language

# With fewer characters of text and figures than this, the first page has room for the larger type.
SHORT_TEXT = 600


def situation_pdf(report: SituationReport) -> bytes:
    """Returns the PDF in the active language.

    It is made once, and at once if the worker has not made it yet.
    """
    language = current_language()
    if stored := PrintedReport.objects.filter(report=report, language=language).first():
        return bytes(stored.content)
    context = lay_out(report)
    sizes: tuple[int, ...] = (9, 8)
    if context["rest"]:
        # The report has several pages in any case, and trying each size of type would take long.
        length = len(report.assessment) + len(report.actions)
        for row in context["worst"]:
            length += sum(len(figure) for figure in row["figures"])
        sizes = (9,) if length < SHORT_TEXT else (8,)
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

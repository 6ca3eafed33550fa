import time
from datetime import timedelta

from django.utils import timezone, translation
from django_tasks import task

from incidents.models import Report
from incidents.sheet.pdf import report_pdf

# Faster than PDFs can be made, at which the worker would only take a core from those who are filing.
RUSH_REPORTS, RUSH_PERIOD = 25, timedelta(seconds=5)


@task(priority=-10)
def prepare_pdf(serial: int) -> None:
    """In the languages that its readers are likely to ask for."""
    if _is_rush():
        time.sleep(RUSH_PERIOD.total_seconds())
    report = Report.objects.get(pk=serial)
    for language in {
        each.organisation.duty_language for each in report.access.select_related("organisation")
    }:
        with translation.override(language):
            report_pdf(report)


def _is_rush() -> bool:
    newest_first = Report.objects.order_by("-pk").values_list("created_at", flat=True)
    return any(at > timezone.now() - RUSH_PERIOD for at in newest_first[RUSH_REPORTS : RUSH_REPORTS + 1])

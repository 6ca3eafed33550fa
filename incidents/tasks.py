import time

from django.utils import translation
from django_tasks import task

from incidents.models import Report
from incidents.sheet.pdf import report_pdf
from incidents.surge import SURGE_PERIOD, SURGE_REPORTS, is_surge

RUSH_REPORTS, RUSH_PERIOD = SURGE_REPORTS, SURGE_PERIOD


@task(priority=-10)
def prepare_pdf(serial: int) -> None:
    """Makes the report's PDF in the languages that its readers are likely to ask for."""
    if is_surge():
        time.sleep(SURGE_PERIOD.total_seconds())
    report = Report.objects.get(pk=serial)
    readers = report.access.select_related("organisation")
    for language in {each.organisation.duty_language for each in readers}:
        with translation.override(language):
            report_pdf(report)

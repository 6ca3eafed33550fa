from django.conf import settings
from django.utils import translation
from django_tasks import task

from incidents.models import Report
from incidents.sheet.pdf import report_pdf


@task(priority=-10)
def prepare_pdf(serial: int) -> None:
    with translation.override(settings.LANGUAGE_CODE):
        report_pdf(Report.objects.get(pk=serial))

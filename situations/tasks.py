from django.utils import translation
from django_tasks import task

from situations.models import SituationReport
from situations.reports.printing import situation_pdf


@task(priority=-10)
def prepare_situation_pdf(key: int) -> None:
    """Makes the report's PDF in advance, in the language of the centre that issued it."""
    report = SituationReport.objects.select_related("situation__organisation").get(pk=key)
    with translation.override(report.situation.organisation.duty_language):
        situation_pdf(report)

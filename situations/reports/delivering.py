"""A situation report as an email and as a webhook's event.

A sensitive report is sent as only its ID and a link.
"""

from functools import partial

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from coordination.totals import as_json
from exchange.delivery.documents import Document
from situations.figures import totals_in
from situations.models import SituationReport
from situations.reports.printing import situation_pdf
from typed_values.times import format_utc

_KIND = "situation-report"


def document_key(report: SituationReport) -> str:
    return f"{_KIND}:{report.pk}"


def report_json(report: SituationReport) -> dict[str, object]:
    return {
        "situation": report.situation_id,
        "number": report.number,
        "title": report.title,
        "classification": report.classification,
        "issued_at": format_utc(report.issued_at),
        "assessment": report.assessment,
        "actions": report.actions,
        "next_at": format_utc(report.next_at) if report.next_at else None,
        **as_json(totals_in(report.content["rows"])),
    }


def as_document(key: str, **kwargs: object) -> Document | None:
    kind, _colon, number = key.partition(":")
    if kind != _KIND:
        return None
    report = SituationReport.objects.select_related("situation").get(pk=number)
    link = settings.CWA_ADDRESS + report.get_absolute_url()
    document = Document(
        subject=f"{report}: " + _("Situation report"),
        body=render_to_string("mail/situation_report.txt", {"id": str(report), "link": link}),
        event_type="situation_report.received",
        event_data={"situation": report.situation_id, "number": report.number, "url": link},
        is_exercise=bool(report.situation.exercise),
    )
    if report.is_classified:
        return document
    context = {"report": report, "link": link, "totals": totals_in(report.content["rows"])}
    return document._replace(
        subject=f"{document.subject}, {report.title}",
        body=render_to_string("mail/situation_report.txt", context),
        event_data=document.event_data | report_json(report),
        file_name=str(report),
        make_pdf=partial(situation_pdf, report),
    )

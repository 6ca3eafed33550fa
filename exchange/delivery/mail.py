import logging
from collections.abc import Callable
from email.utils import parseaddr
from functools import partial

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from exchange.delivery.attempts import NotDelivered
from exchange.delivery.documents import document_of
from exchange.delivery.smtp import transmit
from exchange.models import Delivery, Purpose
from incidents.attachments.serving import link_to_file
from incidents.display import as_text, show
from incidents.models import Report, ReportAccess
from incidents.restorations import RestorationMarks
from incidents.sheet.pdf import report_pdf
from incidents.table import FIELDS, label_in
from vocabularies.languages import labelled

logger = logging.getLogger(__name__)

REFERENCES_KEPT = 10
LONGEST_LINE = 600
_SUMMARISED = (
    *("business_name", "incident_type", "hazard", "severity", "urgency", "priority", "area", "occurred_at"),
    *("description", "impacts", "human_losses", "recovery_time", "reporter", "phone"),
)


def prepare(delivery: Delivery) -> Callable[[], None]:
    organisation = delivery.organisation
    address = delivery.address
    if not address and organisation:
        address = organisation.email
    if not settings.CWA_EMAIL_IS_SET_UP:
        raise NotDelivered(_("Email is not set up for the worker."))
    if not address:
        raise NotDelivered(_("The organisation has no duty address."))
    with translation.override(organisation.duty_language if organisation else settings.LANGUAGE_CODE):
        return partial(transmit, _message(delivery, address))


def _message(delivery: Delivery, address: str) -> EmailMessage:
    message = EmailMessage(delivery.subject, delivery.body, to=[address], headers=_headers(delivery))
    if delivery.report and delivery.purpose == Purpose.REPORT:
        _describe(message, delivery.report, delivery.organisation_id)
    is_exercise = bool(delivery.report and delivery.report.exercise)
    if delivery.document:
        document = document_of(delivery)
        message.subject = document.subject
        message.body = document.body
        is_exercise = document.is_exercise
        if document.make_pdf:
            _attach_pdf(message, document.file_name, document.make_pdf)
    if is_exercise:
        mark = _("EXERCISE")
        warning = _("Not a real incident")
        message.subject = labelled(mark, message.subject)
        message.body = f"{mark}. {warning}.\n\n{message.body}"
    # A subject must be one line, even if the text in it has line breaks.
    message.subject = " ".join(str(message.subject).split())
    return message


def link_to(report: Report) -> str:
    return settings.CWA_ADDRESS + report.incident.get_absolute_url()


def _describe(message: EmailMessage, report: Report, code: str | None) -> None:
    context: dict[str, object] = {"id": report.id, "link": link_to(report)}
    message.subject = report.id
    if not report.is_classified:
        access = report.access.select_related("forwarded_by").get(organisation=code)
        if report.hazard:
            headline = [as_text(show(report, "severity")), report.hazard_label]
        else:
            headline = [str(_("Cancelled"))]
        message.subject = f"{report.id}: {', '.join(map(str, headline))} ({report.type_label})"
        lines = [(label_in(FIELDS[name], report.type), as_text(show(report, name))) for name in _SUMMARISED]
        context |= {
            "report": report,
            "forwarded_by": access.forwarded_by,
            "has_pdf": _attach_pdf(
                message, report.file_name, partial(report_pdf, report, with_pictures=False)
            ),
            "message": access.message,
            "files": [(file["name"], link_to_file(report, file)) for file in report.files],
        }
        context |= {
            "lines": [(label, " ".join(text.split())) for label, text in lines if text],
            "longest": LONGEST_LINE,
        }
    message.body = render_to_string("mail/report.txt", context)


def _attach_pdf(message: EmailMessage, name: str, make: Callable[[], bytes]) -> bool:
    try:
        message.attach(f"{name}.pdf", make(), "application/pdf")
    except Exception:
        logger.exception("The PDF of %s failed. Its email leaves without it.", name)
        return False
    return True


def _headers(delivery: Delivery) -> dict[str, str]:
    """Derives message IDs from what is sent, so that a repeat is recognisable and an incident forms one thread."""
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Auto-Submitted": "auto-generated", "Message-ID": f"<{delivery.message_id}@{domain}>"}
    if delivery.report is None:
        return headers
    report = delivery.report
    code = delivery.organisation_id
    received = ReportAccess.objects.filter(
        organisation=code, report__incident=report.incident_id, report__number__lte=report.number
    )
    marks = RestorationMarks()
    thread = []
    for number, position in received.order_by("report__number").values_list("report__number", "position"):
        thread.append(f"<{report.incident_id}.{number}{marks.for_position(position)}.{code}@{domain}>")
    if delivery.purpose == Purpose.REPORT:
        headers["Message-ID"] = thread.pop()
    if thread:
        headers["In-Reply-To"] = thread[-1]
        first, *later = thread
        headers["References"] = " ".join([first, *later[-REFERENCES_KEPT:]])
    return headers

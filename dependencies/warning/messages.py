"""A warning as an email, an SMS and a webhook's event.

A sensitive warning is sent as only its code and a link.
"""

from zoneinfo import ZoneInfo

from django.conf import settings
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from dependencies.models import SentWarning
from exchange.delivery.documents import Document
from exchange.formats.segments import cut, shortened_to_fit
from exchange.models import Delivery
from incidents.table import FIELDS
from typed_values.times import format_local, format_utc
from vocabularies.scales import SEVERITY

_KIND = "warning"


def document_key(warning: SentWarning) -> str:
    return f"{_KIND}:{warning.code}"


def without_warnings(deliveries: QuerySet[Delivery]) -> QuerySet[Delivery]:
    """Hides warnings from administrators. Who was warned, and when, would tell them who depends on whom."""
    return deliveries.exclude(document__startswith=f"{_KIND}:")


def warning_json(warning: SentWarning) -> dict[str, object]:
    """All that a recipient learns of the incident."""
    return {
        "code": warning.code,
        "kind": warning.kind,
        "centre": warning.centre_id,
        "sent_at": format_utc(warning.sent_at),
        "classification": "sensitive" if warning.is_sensitive else "unclassified",
        "exercise": warning.exercise or None,
        "hazard": warning.hazard,
        "area": warning.area,
        "occurred_at": format_utc(warning.occurred_at),
        "service_affected": warning.service_affected or None,
        "recovery_time": warning.recovery_time or None,
        "severity": warning.severity,
        "is_threat": warning.is_threat,
        "text": warning.text,
    }


def as_document(key: str, **kwargs: object) -> Document | None:
    kind, _colon, code = key.partition(":")
    if kind != _KIND:
        return None
    warning = SentWarning.objects.select_related("centre").get(pk=code)
    link = _link_to(warning)
    document = Document(
        subject=f"{warning}: " + _("needs your attention"),
        body=render_to_string("mail/warning.txt", {"code": code, "link": link}),
        event_type="warning.received",
        event_data={"code": code, "url": link},
        is_exercise=bool(warning.exercise),
    )
    if warning.leaves_as_link:
        return document
    return document._replace(
        subject=f"{warning}: {warning.get_kind_display()}, {warning.hazard_label}, {warning.area}",
        body=render_to_string(
            "mail/warning.txt", {"warning": warning, "lines": _lines(warning), "link": link}
        ),
        event_data=document.event_data | warning_json(warning),
    )


def sms_text(warning: SentWarning) -> str:
    short = f"{warning} {_link_to(warning)}"
    if warning.leaves_as_link:
        return short

    def write(length: int) -> str:
        facts = ", ".join(cut(text, length) for text in (warning.hazard_label, warning.area))
        if warning.is_threat:
            facts = _("Threat") + f", {facts}"
        return f"{warning.get_kind_display()} {warning.centre_id}: {facts} {_link_to(warning)}"

    return shortened_to_fit(write) or short


def _link_to(warning: SentWarning) -> str:
    return str(settings.CWA_ADDRESS) + warning.get_absolute_url()


def _lines(warning: SentWarning) -> list[tuple[StrOrPromise, object]]:
    values = {
        "hazard": warning.hazard_label,
        "area": warning.area,
        "occurred_at": format_local(warning.occurred_at, ZoneInfo(warning.centre.time_zone)),
        "service_affected": warning.service_affected,
        "recovery_time": warning.recovery_time,
        "severity": SEVERITY[warning.severity].label,
    }
    return [(FIELDS[name].label, value) for name, value in values.items() if value]

"""Answers that look wrong, which the check page points out. Advice never stops a report from being sent."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Organisation
from incidents.access import codes_told, incidents_for
from incidents.changes import changed_fields
from incidents.display import format_duration
from incidents.ids import without_letter
from incidents.lifecycle import reopens
from incidents.models import IncidentAccess, Report, Status
from incidents.table import FIELDS, ReportType, Source
from incidents.validation import CLOCK_TOLERANCE
from typed_values.countries import country_name
from typed_values.polygons import covers
from typed_values.text import squash
from vocabularies.lookups import terms_by_synonym
from vocabularies.places import distance_from_country_km, distance_km, is_in_country_if_swapped
from vocabularies.suggestions import suggest_hazards

FAR_FROM_COUNTRY_KM = 50
SAME_PLACE_KM = 2
AWARE_LONG_BEFORE = timedelta(hours=24)
_DURATION = re.compile(
    r"(?i)\d ?[hd]\b|\b(min|hour|hr|day|week|tomorrow|tonight|today|heure|jour|demain|stund|tag|morgen"
    r"|hora|día|mañana|ώρ|λεπτ|ημέρ|αύριο)"
)


class Advice(NamedTuple):
    field: str
    text: str
    # If this is set, the advice links to that incident and not to the field.
    incident_id: str = ""


def advise(report: Report, latest: Report | None) -> list[Advice]:
    if report.type == ReportType.CANCEL:
        return list(_on_cancel(report))
    advice = [*_on_levels(report), *_on_place(report), *_on_times(report), *_on_wording(report)]
    for name, remarks in report.remarks.items():
        advice += [Advice(name, remark) for remark in remarks]
    if latest:
        advice += _on_follow_up(report, latest)
    else:
        advice += _on_duplicates(report)
    return advice


def _on_cancel(report: Report) -> Iterator[Advice]:
    taken_off = report.incident.access.filter(still_shared=False).select_related("organisation", "latest")
    for incident_access in taken_off.defer("latest__polygon"):
        carried = [
            FIELDS[name]
            for name in changed_fields(incident_access.latest, report)
            if name not in ("description", "recipients")
        ]
        if news := [field for field in carried if field.source is not Source.PERSON]:
            message = _(
                "%(name)s was taken off this incident, but gets the cancel report. New to them: %(fields)s."
            )
            labels = ", ".join(str(field.label) for field in news)
            yield Advice(
                news[0].name, message % {"name": incident_access.organisation.name, "fields": labels}
            )


def _on_levels(report: Report) -> Iterator[Advice]:
    is_final = report.type == ReportType.FINAL
    if report.severity == "extreme" and report.priority in ("minor", "none") and not is_final:
        yield Advice("priority", _("The severity is extreme, but the priority is low."))
    if report.severity == "extreme" and report.urgency == "past" and not is_final:
        yield Advice(
            "urgency", _("The severity is extreme, but the urgency says that no action is needed any more.")
        )
    # A threat's severity is rated as if it had happened, so it may well have done no damage.
    if (
        report.severity == "extreme"
        and report.impact_scale == "no_damage"
        and report.incident_type == "true_incident"
    ):
        yield Advice(
            "impact_scale",
            _("The severity is extreme, but the scale of impacts says that there is no damage."),
        )
    if report.severity == "minor" and report.priority == "extremely_critical":
        yield Advice("severity", _("The priority is extremely critical, but the severity is minor."))
    if is_final and report.urgency in ("immediate", "expected"):
        yield Advice(
            "urgency", _("This final report still asks for urgent action. Should the urgency be Past?")
        )
    unrated = report.severity == "unknown" and report.priority == "not_assessed"
    if unrated and report.incident_type == "true_incident" and not is_final:
        yield Advice(
            "severity", _("There is no severity or priority. Even a guess helps the centre rank it.")
        )


def _on_place(report: Report) -> Iterator[Advice]:
    (latitude, longitude), country = report.position, report.country
    distance = distance_from_country_km(country, latitude, longitude) if country else None
    if country and distance is not None and distance > FAR_FROM_COUNTRY_KM:
        if is_in_country_if_swapped(country, latitude, longitude):
            yield Advice("latitude", _("Latitude and longitude look swapped."))
            return
        message = _("The point lies about %(distance)s km outside %(country)s.")
        yield Advice("latitude", message % {"distance": round(distance), "country": country_name(country)})
    if country and report.affected_countries and country not in report.affected_countries:
        message = _("%(country)s is not among the countries affected.")
        yield Advice("affected_countries", message % {"country": country_name(country)})
    if report.polygon and not covers(report.polygon, latitude, longitude):
        if covers(report.polygon, longitude, latitude):
            yield Advice("polygon", _("Latitude and longitude look swapped in the polygon or in the point."))
        else:
            yield Advice("polygon", _("The point lies outside the polygon."))


def _on_times(report: Report) -> Iterator[Advice]:
    is_true_incident = report.incident_type == "true_incident"
    if report.type == ReportType.FINAL and is_true_incident and not report.restored_at:
        yield Advice("restored_at", _("This final report does not say when the service was restored."))
    if report.restored_at and report.restored_at > report.created_at + CLOCK_TOLERANCE:
        yield Advice("restored_at", _("The time of restoration lies in the future."))
    if report.aware_at and report.occurred_at:
        # A threat is known before it happens, so its time is compared with the time of sending.
        lead = min(report.occurred_at, report.created_at) - report.aware_at
        if lead > AWARE_LONG_BEFORE:
            message = _(
                "You became aware %(duration)s before this occurred or was reported. "
                "The deadline for the initial report counts from that time."
            )
            yield Advice("aware_at", message % {"duration": format_duration(lead)})
    is_old = report.occurred_at and report.created_at - report.occurred_at > timedelta(days=30)
    if is_old and report.type == ReportType.INITIAL:
        yield Advice("occurred_at", _("This occurred over a month ago. The date becomes part of the ID."))


def _on_wording(report: Report) -> Iterator[Advice]:
    if report.hazard and not report.listed_hazard_id:
        yield from _on_hazard(report.hazard)
    if report.linked_incident_id and without_letter(report.linked_incident_id) == report.incident_id:
        yield Advice("linked_incident_id", _("The linked incident is this incident itself."))


def _on_hazard(text: str) -> Iterator[Advice]:
    if term := terms_by_synonym().get(squash(text)):
        message = _("The accepted term for “%(typed)s” is “%(term)s”.")
        yield Advice("hazard", message % {"typed": text, "term": term})
    elif terms := suggest_hazards(text, limit=3):
        message = _("“%(typed)s” is not in the hazard list. These accepted terms may fit: %(terms)s.")
        yield Advice("hazard", message % {"typed": text, "terms": ", ".join(map(str, terms))})


def _on_follow_up(report: Report, latest: Report) -> Iterator[Advice]:
    if report.aware_at and report.aware_at != latest.aware_at:
        first_sent_at = latest.incident.reports.values_list("created_at", flat=True).get(number=1)
        if report.aware_at > first_sent_at + CLOCK_TOLERANCE:
            yield Advice("aware_at", _("The time you became aware is after your initial report was sent."))
    recovery = report.recovery_time
    if recovery and recovery == latest.recovery_time and _DURATION.search(recovery):
        message = _(
            "The recovery time “%(text)s” is carried over unchanged. Is it still right, counted from now?"
        )
        yield Advice("recovery_time", message % {"text": recovery})
    dropped = set(codes_told(report.incident.operator, [latest])) - set(report.recipients)
    if dropped:
        names = ", ".join(Organisation.objects.filter(pk__in=dropped).values_list("name", flat=True))
        yield Advice("recipients", _("No longer told: %(names)s.") % {"names": names})
    if latest.classification != "unclassified" and report.classification == "unclassified":
        yield Advice("classification", _("The last report was classified, and this one is not."))
    if reopens(report.type, latest) and report.restored_at and report.restored_at == latest.restored_at:
        yield Advice("restored_at", _("This reopens the incident, but still says the service is restored."))
    if report.status == latest.status and not changed_fields(latest, report):
        yield Advice("description", _("Nothing has changed since the last report."))


def _on_duplicates(report: Report) -> Iterator[Advice]:
    is_live = Q(status=Status.OPEN, received_at__gt=report.created_at - timedelta(hours=12))
    for incident_access in at_same_place(report, is_live)[:1]:
        message = _("%(id)s is open at the same place. If this is the same event, update that instead.")
        yield Advice("area", message % {"id": incident_access.incident_id}, incident_access.incident_id)


def at_same_place(report: Report, condition: Q) -> list[IncidentAccess]:
    """The operator's incidents near this report's place. Two officers may each start a report of one event."""
    recent = incidents_for(report.filed_by, report.exercise).filter(
        condition, operator=report.incident.operator
    )
    return [
        incident_access
        for incident_access in recent.order_by("-received_at")[:200]
        if distance_km(incident_access.latitude, incident_access.longitude, *report.position) < SAME_PLACE_KM
    ]

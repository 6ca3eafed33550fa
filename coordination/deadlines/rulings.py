"""What people decide about an incident's deadlines. Each function raises PermissionDenied or Conflict."""

from datetime import datetime, timedelta
from itertools import pairwise

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from compiled_queries import compiled
from coordination.deadlines.rules import new_deadlines
from coordination.deadlines.states import concerning_organisation, deadlines_of_incident
from coordination.deadlines.tracking import could_have_learned, update_deadlines
from coordination.models import Clock, Ruling, RulingKind
from coordination.notices import notify
from coordination.signals import significance_changed
from incidents.access import without_polygons
from incidents.authority import may_file_for, supervises
from incidents.changes import changed_fields
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Report
from typed_values import Refused
from typed_values.times import format_local
from vocabularies.languages import labelled

LONGEST_FOREWARNING = timedelta(days=366)


def clock_for_rulings(person: Person, known: IncidentAccess) -> Clock | None:
    """Returns the incident's clock, but only to the operator and its competent authorities.

    An incident in an exercise has no clock.
    """
    clocks = _clock_of_access_row(person.employer.code, person.employer.is_operator, known.pk)
    return clocks[0] if clocks else None


@compiled
def _clock_of_access_row(code: str, is_operator: bool, key: int) -> QuerySet[Clock]:
    concerned = concerning_organisation(IncidentAccess.objects.filter(pk=key), code, is_operator)
    return Clock.objects.filter(pk__in=concerned.values("incident"))


@transaction.atomic
def waive_detailed_report(*, person: Person, known: IncidentAccess, reason: str) -> None:
    if not (person.is_reviewer and supervises(person, known.operator_id)):
        raise PermissionDenied(_("Only the operator's competent authority can waive a deadline."))
    lock_operator(known.operator_id)
    if not any(each.kind == "detailed" and each.is_running for each in deadlines_of_incident(person, known)):
        raise Conflict(_("No detailed report is due for this incident."))
    clock = Clock.objects.get(pk=known.incident_id)
    clock.waived_at = timezone.now()
    clock.waived_by = _signature(person)
    clock.waiver_reason = reason
    update_deadlines(clock, list(clock.deadlines.order_by("pk")), latest=known.latest)
    audit.record(Action.WAIVED, person, known.incident_id)
    announce([known.operator_id, *known.operator.competent_codes()])


@transaction.atomic
def make_ruling(
    *,
    person: Person,
    known: IncidentAccess,
    reason: str = "",
    aware_at: datetime | None = None,
    significant: bool | None = None,
    cyber: bool | None = None,
) -> None:
    """Changes the facts that the deadlines depend on.

    A fact that is given as None or as its present value stays as it is. Raises Refused if `aware_at` is not a
    possible time.
    """
    only_marks_cyber = cyber is True and aware_at is None and significant is None
    check_may_rule(person, known, only_marks_cyber=only_marks_cyber)
    lock_operator(known.operator_id)
    clock = clock_for_rulings(person, known)
    if clock is None:
        raise Conflict(_("This incident has no deadlines that concern your organisation."))
    rulings = []
    if aware_at is not None and aware_at != clock.aware_at:
        if not could_have_learned(clock, aware_at):
            raise Refused(_("The operator cannot have learned of it after sending the initial report."))
        if aware_at < clock.first_possible_awareness - LONGEST_FOREWARNING:
            raise Refused(_("This is over a year before the incident. Check the year."))
        clock.aware_at = aware_at
        rulings.append(Ruling(kind=RulingKind.AWARENESS, aware_at=aware_at))
    if significant is not None and significant != clock.is_significant:
        clock.is_significant = significant
        rulings.append(Ruling(kind=RulingKind.SIGNIFICANT if significant else RulingKind.NOT_SIGNIFICANT))
    if cyber is not None and cyber != clock.is_cyber:
        clock.is_cyber = cyber
        rulings.append(Ruling(kind=RulingKind.CYBER if cyber else RulingKind.NOT_CYBER))
    if not rulings:
        return
    _apply_to_deadlines(clock, known)
    for ruling in rulings:
        ruling.clock = clock
        ruling.reason = reason
        ruling.author = _signature(person)
        ruling.save()
        # The entry leaves out the decision and its reason, because administrators read the audit log.
        audit.record(Action.RULED, person, known.incident_id)
    significance_changed.send(sender=Clock, incident_id=known.incident_id)
    if not known.is_own:
        notify(known.incident_id, known.operator_id, lambda: _wording(rulings, known.latest))
    announce([known.operator_id, *known.operator.competent_codes()])


def check_may_rule(person: Person, known: IncidentAccess, *, only_marks_cyber: bool = False) -> None:
    """An operator may start more deadlines for itself, but never stop or move one."""
    if not (may_file_for(person, known.operator_id) and (person.is_reviewer or only_marks_cyber)):
        raise PermissionDenied(_("Only the operator's competent authority can decide this."))


def _apply_to_deadlines(clock: Clock, incident_access: IncidentAccess) -> None:
    if not clock.is_cyber:
        clock.deadlines.filter(only_cyber=True).delete()
    deadlines = list(clock.deadlines.order_by("pk"))
    reports: list[Report] = []
    if clock.is_cyber and not any(each.only_cyber for each in deadlines):
        # A rule may have applied to every incident when this incident began. It must not start twice.
        started = {each.rule_code for each in deadlines}
        for deadline in new_deadlines(incident_access.operator_id, only_cyber=True):
            if deadline.rule_code not in started:
                deadlines.append(deadline)
        reports = _reports_that_count(incident_access.incident_id)
    update_deadlines(clock, deadlines, latest=incident_access.latest, new_reports=reports)


def _reports_that_count(incident_id: str) -> list[Report]:
    """Returns the incident's reports, except those that only added the late files of an earlier report."""
    reports = list(without_polygons(Report.objects.filter(incident=incident_id)).order_by("number"))
    counted = reports[:1]
    for previous, report in pairwise(reports):
        if report.status != previous.status or changed_fields(previous, report) != ["attachments"]:
            counted.append(report)
    return counted


def _signature(person: Person) -> str:
    return f"{person.name}, {person.employer.name}"


def _wording(rulings: list[Ruling], report: Report) -> tuple[str, str]:
    lines = []
    for ruling in rulings:
        if ruling.aware_at:
            lines.append(labelled(ruling.get_kind_display(), format_local(ruling.aware_at, report.zone)))
        else:
            lines.append(f"{ruling.get_kind_display()}.")
    return _("a decision on your deadlines"), "\n".join([*lines, "", rulings[0].reason, rulings[0].author])

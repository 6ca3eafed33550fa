"""The list of situations, and the live page of one."""

from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.db.models import Count, F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from accounts import audit
from accounts.guards import for_members, for_reviewers
from accounts.models import Action, Person
from coordination.sorting import WORST_FIRST
from coordination.timeline import Event, newest_first
from coordination.views.rows import shifts_of
from incidents.access import load_summaries
from incidents.models import IncidentAccess, Report, ReportAccess
from situations import figures, grouping
from situations.access import copies_for, members_of, situation_or_404, situations_for
from situations.forms import EntryForm, TitleForm
from situations.logbook import read_log
from situations.models import Situation, SituationReport
from situations.views.scope import exercise_in
from vocabularies import scales

PAGE_SIZE = 25
WORST_SHOWN = 8
EVENTS_SHOWN = 15


@require_safe
@for_members
def situation_list(request: HttpRequest, person: Person) -> HttpResponse:
    exercise = exercise_in(request, person)
    own = situations_for(person, exercise).annotate(size=Count("incidents"))
    own = own.order_by(F("closed_at").desc(nulls_first=True), "-created_at")
    context = {
        "own": Paginator(own, PAGE_SIZE).get_page(request.GET.get("own")),
        "received": Paginator(copies_for(person, exercise), PAGE_SIZE).get_page(request.GET.get("received")),
        "exercise_code": exercise,
    }
    return render(request, "situations/list.html", context)


@require_safe
@for_members
def situation_page(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    return render_situation(request, person, situation_or_404(person, code))


def render_situation(
    request: HttpRequest, person: Person, situation: Situation, **returned: object
) -> HttpResponse:
    audit.record_reading(Action.LISTED, person, situation)
    rows = figures.rows_of(members_of(situation), "pk")
    worst = IncidentAccess.objects.filter(pk__in=[row["pk"] for row in rows[:WORST_SHOWN]])
    reports = list(situation.reports.defer("content", "assessment", "actions").order_by("-number"))
    query = {"situation": situation.code}
    if situation.exercise:
        query["exercise"] = situation.exercise
    context = {
        "situation": situation,
        "exercise_code": situation.exercise,
        "query": urlencode(query),
        "size": len(rows),
        "doubtful": figures.doubtful_duplicates(rows),
        "counts": figures.counts_in(rows),
        "totals": figures.totals_in(rows),
        "services": figures.services_in(rows, figures.sector_names(rows)),
        "rows": [
            (incident_access, shifts_of(incident_access))
            for incident_access in load_summaries(list(worst.order_by(*WORST_FIRST)))
        ],
        "reports": reports,
        "events": _events(person, situation, reports),
        "severities": scales.SEVERITY,
        "title_form": TitleForm(initial={"title": situation.title}),
        "entry_form": EntryForm(),
    }
    return render(request, "situations/situation.html", context | returned)


@require_POST
@for_reviewers
def change(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    situation = situation_or_404(person, code)
    action = request.POST.get("action")
    if action in ("close", "reopen"):
        grouping.change_situation(
            situation=situation, closed_at=timezone.now() if action == "close" else None
        )
        return redirect(situation)
    form = TitleForm(request.POST)
    if not form.is_valid():
        return render_situation(request, person, situation, title_form=form)
    grouping.change_situation(situation=situation, title=form.cleaned_data["title"])
    return redirect(situation)


def _events(person: Person, situation: Situation, reports: list[SituationReport]) -> list[Event]:
    # The newest reports must belong to the incidents that were updated most recently.
    recently_updated = members_of(situation).order_by("-received_at", "-latest")[:EVENTS_SHOWN]
    their_reports = Report.objects.filter(
        incident__in=list(recently_updated.values_list("incident", flat=True))
    )
    received = ReportAccess.objects.filter(
        organisation=person.employer, report__in=their_reports.values("pk")
    )
    newest = sorted(received.values_list("position", "report", "received_at"))[-EVENTS_SHOWN:]
    shown = ("incident", "number", "type", "hazard", "hazard_names", "area", "business_name")
    by_key = Report.objects.only(*shown).in_bulk([key for _position, key, _at in newest])
    events = [Event(at, "report", by_key[key]) for _position, key, at in newest]
    events += [Event(report.issued_at, "issued", report) for report in reports]
    log = read_log(person, situation.exercise, limit=EVENTS_SHOWN, situation=situation)
    events += [Event(line.at, "line", line) for line in reversed(log)]
    return newest_first(events)[:EVENTS_SHOWN]

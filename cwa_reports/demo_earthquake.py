"""One night at the demo's centre: an earthquake, a situation, two situation reports and a handover."""

import csv
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.utils import timezone

from accounts.models import Person
from coordination.assessing import assess
from coordination.review import acknowledge, assign
from incidents.access import incident_or_404, incidents_for, reports_for
from incidents.models import Incident, Report
from situations import grouping
from situations.handing_over import hand_over
from situations.logbook import add_entry
from situations.models import Situation
from situations.reports.issuing import issue_report

HOURS_AGO = 9
# Its arguments are the operator's code, the report's fields, the incident or None, and the time of sending.
FileReport = Callable[[str, dict[str, Any], Incident | None, datetime], Report]

_LOG = {
    35: ("decision", "The regional emergency plan is in force. The hospital has first call on heavy rescue."),
    80: ("call", "Fire service: two rescue teams have left Athens and need three hours."),
    260: ("decision", "The motorway stays closed from Tripoli to Kalamata. Ambulances take the old road."),
    410: ("call", "The minister's office wants the next situation report before the morning briefing."),
}
_REPORTS = {
    120: (
        "A strong earthquake has hit western Arcadia and northern Messinia. People are trapped at the hospital in "
        "Megalopolis, in a train and in a motorway tunnel. The toll will rise.",
        "All heavy rescue goes to the hospital. We have asked for helicopters and water tankers.",
    ),
    380: (
        "Rescue goes on at five sites, and aftershocks are adding damage. The motorway and the railway will "
        "stay closed for days. The Ladon dam is holding while its level is lowered.",
        "Two teams from Athens are at the hospital. Blood is being flown to Tripoli. Kalamata needs generators.",
    ),
}


class Night:
    def __init__(self, night_shift: Person, file_report: FileReport) -> None:
        self.person = night_shift
        self.file_report = file_report
        self.start = timezone.now().replace(second=0, microsecond=0) - timedelta(hours=HOURS_AGO)
        self.filed: dict[str, Incident] = {}
        self.situation: Situation | None = None

    def play(self, path: Path) -> None:
        """Plays the events in time order, so that each situation report holds only what was known then."""
        rows = {int(row["minute"]): row for row in csv.DictReader(path.read_text("utf-8").splitlines())}
        for minute in range(HOURS_AGO * 60):
            now = self.start + timedelta(minutes=minute)
            if minute in rows:
                self._file(rows[minute], now)
            if minute in (30, 500, *_REPORTS):
                self._catch_up(now)
            if minute in _LOG:
                kind, text = _LOG[minute]
                add_entry(person=self.person, kind=kind, text=text, situation=self.situation, now=now)
            if minute in _REPORTS and self.situation:
                assessment, actions = _REPORTS[minute]
                issue_report(
                    person=self.person,
                    situation=self.situation,
                    assessment=assessment,
                    actions=actions,
                    next_at=now + timedelta(minutes=260),
                    recipients=["FIRE", "NCIP"],
                    now=now,
                )
        for key in ("hospital", "train", "dam"):
            assign(known=incident_or_404(self.person, self.filed[key].id), colleague=self.person)
        remarks = (
            "The hospital's toll has just risen sharply, and the minister's office has not been told yet."
        )
        hand_over(person=self.person, remarks=remarks)

    def _file(self, row: dict[str, str], now: datetime) -> None:
        key = row.pop("key")
        losses = row.pop("losses")
        operator = row.pop("operator")
        body: dict[str, Any] = {name: text for name, text in row.items() if text and name != "minute"}
        if losses:
            body["human_losses"] = {"status": "counted", **dict(pair.split("=") for pair in losses.split())}
        if row["type"] == "initial":
            impact_by_severity = {"extreme": "massive", "severe": "large"}
            usual = {
                "occurred_at": max(self.start, now - timedelta(minutes=90)).isoformat(),
                "certainty": "somewhat_confident",
                "incident_type": "true_incident",
                "human_losses": "not_applicable",
                "impacts": "The service is interrupted. The damage is still being assessed.",
                "impact_scale": impact_by_severity.get(row["severity"], row["severity"]),
                "recovery_time": "Not known yet",
            }
            if key == "fire":
                usual["radius"] = "22 km"
            self.filed[key] = self.file_report(operator, usual | body, None, now).incident
        else:
            self.file_report(self.filed[key].operator_id, body, self.filed[key], now)
        if key == "second":
            given = {"duplicate_of": self.filed["bridge"].id}
            assess(
                person=self.person,
                incident_id=self.filed[key].id,
                given=given,
                now=now + timedelta(minutes=6),
            )

    def _catch_up(self, now: datetime) -> None:
        """Acknowledges the reports that have arrived, and adds their incidents to the situation."""
        tonight = incidents_for(self.person).filter(country="GR", first_received_at__range=(self.start, now))
        waiting = reports_for(self.person).filter(
            incident__in=tonight.filter(acknowledged=False).values("incident")
        )
        for report in waiting.filter(created_at__lte=now).order_by("pk"):
            acknowledge(person=self.person, report=report, now=report.created_at + timedelta(minutes=2))
        if self.situation:
            grouping.regroup(situation=self.situation, add=list(tonight))
        else:
            title = "Earthquake in Arcadia"
            self.situation = grouping.open_situation(
                person=self.person, title=title, incidents=list(tonight), now=now
            )

"""The HTML of one inbox row. It is not a template, because 50 rows as a template took half of the page's time."""

from collections.abc import Iterable
from functools import cache
from html import escape
from types import SimpleNamespace
from typing import Any

from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from incidents.display import format_count
from incidents.headlines import Shift
from incidents.table import FIELDS
from incidents.templatetags.reports import chip
from incidents.toll import TOLL
from vocabularies.languages import current_language, labelled


def row_html(details: dict[str, Any], *, may_select: bool) -> SafeString:
    """`details` comes from `Row.details`."""
    row, language = SimpleNamespace(**details), current_language()
    incident_access, words = row.known, _words(language)
    priority_note = ""
    if incident_access.assessed_priority:
        priority_note = words.assessed
    elif row.is_unrated:
        priority_note = words.unrated
    cells = [
        _tick_cell(row) if may_select else "",
        _state_cell(row),
        _rating_cells(
            incident_access.severity,
            incident_access.priority,
            incident_access.urgency,
            priority_note,
            language,
        ),
        _incident_cell(row, words),
        _toll_cell(row, words),
        _users_cell(row, words),
        _news_cell(row, words),
    ]
    return _html(
        '<tr id="{}" class="{}">\n{}</tr>\n', incident_access.incident_id, row.look, _joined(cells, "\n")
    )


@cache
def _words(language: str) -> SimpleNamespace:
    return SimpleNamespace(
        assessed=_("our assessment"),
        unrated=_("ranks as critical"),
        assigned=_("Assigned to"),
        users=_("Users"),
        also=_("Also:"),
        changed=_("Changed:"),
        worse=_("Worse"),
        toll={name: str(label) for name, label in TOLL.items() if name != "evacuated"},
    )


def _tick_cell(row: SimpleNamespace) -> SafeString:
    box = '<input type="checkbox" name="selected" value="{0}:{1}" aria-label="{0}" autocomplete="off">'
    return _html(f'<td class="pick"><label>{box}</label></td>', row.known.incident_id, row.latest.number)


def _state_cell(row: SimpleNamespace) -> SafeString:
    climbing = ""
    if row.step is not None:
        step = " · " + _("Step %(number)s") % {"number": row.step} if row.step else ""
        climbing = _html('<small class="climbing">{}{}</small>', row.waited, step)
    return _html('<td class="state">{} {}</td>', _tags(row.states), climbing)


@cache
def _rating_cells(
    severity: str, priority: str, urgency: str, priority_note: str, language: str
) -> SafeString:
    note = _html("<small>{}</small>", priority_note) if priority_note else ""
    cell = '<td class="rating{}" data-label="{}">{}{}</td>'
    cells = [
        _html(cell, "", FIELDS["severity"].label, chip(severity, "severity"), ""),
        _html(cell, "", FIELDS["priority"].label, chip(priority, "priority"), note),
        _html(cell, " urgency", FIELDS["urgency"].label, chip(urgency, "urgency"), ""),
    ]
    return _joined(cells, "\n")


def _incident_cell(row: SimpleNamespace, words: SimpleNamespace) -> SafeString:
    incident_access, latest = row.known, row.latest
    title = f"{capfirst(incident_access.hazard_label)} · {row.report.area}"
    parts: list[str] = [_html('<a class="title" href="{}">{}</a>', incident_access.get_absolute_url(), title)]
    if incident_access.is_threat:
        parts.append(chip(row.report.incident_type, "incident_type"))
    parts.append(_tags(row.flags))
    facts = []
    if latest.is_classified:
        facts.append(_html("<strong>{}</strong>", latest.classification_label))
    if row.assigned_to:
        facts.append(_html("<strong>{}</strong>", labelled(words.assigned, row.assigned_to)))
    facts.append(_html('<span title="{}">{}</span>', row.sector, latest.business_name))
    facts.append(_html('<span class="id">{}</span>', incident_access.incident_id))
    return _html('<td class="what">{} <small>{}</small></td>', _joined(parts), _joined(facts, " · "))


def _toll_cell(row: SimpleNamespace, words: SimpleNamespace) -> SafeString:
    figures = []
    for name, label in words.toll.items():
        if count := getattr(row.known, name):
            figures.append(
                _html('<span class="people {}">{} <b>{}</b></span>', name, label, format_count(count))
            )
    return _html('<td class="harm">{}</td>', _joined(figures))


def _users_cell(row: SimpleNamespace, words: SimpleNamespace) -> SafeString:
    users = countries = ""
    if row.known.users_affected is not None:
        users = _html('<span data-label="{}">{}</span>', words.users, format_count(row.known.users_affected))
    if row.countries:
        countries = _html("<small>{} {}</small>", words.also, " ".join(row.countries))
    return _html('<td class="users">{}{}</td>', users, countries)


def _news_cell(row: SimpleNamespace, words: SimpleNamespace) -> SafeString:
    changes = ""
    if row.shifts or row.changed:
        parts: list[str] = [_shift(shift, words) for shift in row.shifts]
        if row.changed:
            parts.append(f"{words.changed} {row.changed}")
        whole_text = "".join(f"{shift.text}; " for shift in row.shifts) + row.changed
        changes = _html('<small title="{}">{}</small>', whole_text, _joined(parts))
    return _html(
        '<td class="news"><div><span>{},</span> {}</div> {}</td>', row.latest.type_label, row.age, changes
    )


def _shift(shift: Shift, words: SimpleNamespace) -> SafeString:
    if not shift.is_worse:
        return _html('<span class="shift">{}</span>', shift.text)
    pattern = '<span class="shift worse"><span role="img" aria-label="{}">▲</span> {}</span>'
    return _html(pattern, words.worse, shift.text)


def _tags(tags: Iterable[tuple[str, object]]) -> SafeString:
    return _joined([_html('<span class="tag {}">{}</span>', kind, label) for kind, label in tags])


def _html(pattern: str, *values: object) -> SafeString:
    """Escapes each value that is not HTML already, as Django's slower `format_html` does."""
    return SafeString(pattern.format(*map(_escaped, values)))


def _joined(parts: Iterable[object], separator: str = " ") -> SafeString:
    return SafeString(separator.join(map(_escaped, parts)))


def _escaped(value: object) -> str:
    return value if isinstance(value, SafeString) else escape(str(value))

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

from django import template
from django.template.context import Context
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.display import format_count, format_duration
from incidents.form.layout import Group
from incidents.form.presentation import ReportForm
from incidents.models import AttachedFile, PreparedReport, Report
from incidents.prepared.editing import prepared_for
from incidents.table import FIELDS
from typed_values.phones import format_phone
from typed_values.times import format_utc
from vocabularies.languages import current_language, sort_key

_PIECE = 500

register = template.Library()
register.filter("phone", format_phone)


@register.simple_tag
def level(report: Report, name: str) -> str:
    """A coded value as a chip in its colour, with the level in words."""
    return _chip(name, report.value(name), current_language())


@register.filter
def chip(value: str | None, name: str) -> str:
    """Shows a coded value as a coloured chip. Unlike `level`, it takes the value and not a report."""
    return _chip(name, value, current_language())


@cache
def _chip(name: str, value: str | None, language: str) -> str:
    scale = FIELDS[name].scale
    if scale is None or value is None:
        return ""
    return format_html('<span class="level {}">{}</span>', scale[value].colour or "", scale[value].label)


@register.filter
def in_pieces(text: object) -> object:
    """Adds break points to very long words.

    WeasyPrint's time grows with the square of a word's length, and every other PDF would have to wait.
    """
    if len(str(text)) < _PIECE:
        return text
    whole = str(text)
    cuts = [piece.end() for piece in re.finditer(rf"\S{{{_PIECE}}}(?=\S)", whole)]
    pieces = [(whole[start:end],) for start, end in pairwise([0, *cuts, len(whole)])]
    return format_html_join(mark_safe("<wbr>"), "{}", pieces)


@register.filter
def count(value: int | None) -> str:
    return _("not known") if value is None else format_count(value)


@register.filter
def moment(value: datetime) -> SafeString:
    """Shows a time in the reader's time zone, with UTC on hover."""
    local = timezone.localtime(value)
    return format_html(
        '<time datetime="{0}" title="{0}">{1}</time>', format_utc(value), f"{local:%Y-%m-%d %H:%M %Z}"
    )


@register.filter
def age(value: datetime) -> SafeString:
    """Shows an age such as "12 min ago", with the time on hover."""
    minutes = max(int((timezone.now() - value).total_seconds() // 60), 0)
    if minutes >= 30 * 24 * 60:
        return moment(value)
    if minutes >= 48 * 60:
        text = _("%(days)s d ago") % {"days": minutes // (24 * 60)}
    else:
        text = _("%(duration)s ago") % {"duration": format_duration(timedelta(minutes=minutes))}
    local = f"{timezone.localtime(value):%Y-%m-%d %H:%M %Z}"
    return format_html('<time datetime="{}" title="{}" data-age>{}</time>', format_utc(value), local, text)


@register.simple_tag(takes_context=True)
def fields(context: Context, names: str) -> SafeString:
    """Draws those of the named fields that this type of report has."""
    form: ReportForm = context["form"]
    drawn = []
    for name in names.split():
        if name not in form.fields:
            continue
        field = form.fields[name]
        with context.push(field=field):
            drawn.append(context.template.engine.get_template(field.template).render(context))  # type: ignore[union-attr]
    return mark_safe("".join(drawn))  # noqa: S308


@register.filter
def needs_showing(form: ReportForm, names: str) -> bool:
    return any(form.fields[name].needs_showing for name in names.split() if name in form.fields)


@register.filter
def group_needs_showing(form: ReportForm, group: Group) -> bool:
    return needs_showing(form, " ".join(group.names))


@register.filter
def summary_of(form: ReportForm, group: Group) -> str:
    texts = [form.shown(name) for name in group.summarised if name in group.names]
    return " · ".join(Truncator(text).chars(60) for text in texts if text.strip())


@register.simple_tag
def prepared_reports(person: Person) -> list[PreparedReport]:
    if not person.is_officer:
        return []
    return sorted(prepared_for(person).only("name", "updated_at"), key=sort_key)


@register.filter
def gallery(reports: Sequence[Report]) -> list[tuple[Report, AttachedFile]]:
    """Lists each file once, with the latest report that has it. The newest reports come first."""
    found: dict[str, tuple[Report, AttachedFile]] = {}
    for report in sorted(reports, key=lambda each: -each.number):
        for file in report.files:
            found.setdefault(file["id"], (report, file))
    return list(found.values())


@register.filter
def filled(form: ReportForm, names: str) -> bool:
    return any(form.fields[name].text for name in names.split() if name in form.fields)


@register.filter
def alphabetical(items: Iterable[object]) -> list[object]:
    return sorted(items, key=sort_key)

"""Every write to an operator's dependencies."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.directory import parse_organisations
from accounts.models import Action, Organisation, Person, Site
from dependencies.models import Confirmation, Dependency
from incidents.mailboxes import announce, lock_operator
from typed_values import Refused
from typed_values.durations import parse_hours
from typed_values.everyday import means_unknown
from typed_values.text import fold, parse_line, quoted
from vocabularies.spreadsheets.reading import raise_problems, read_table, refuse_repeats

REQUIRED_COLUMNS = ("supplier", "service")
OPTIONAL_COLUMNS = ("hours", "site")
# Other headings that are accepted for the columns. The translations are model-made.
_HEADINGS = {
    "supplier": "provider, Versorger, Lieferant, fournisseur, proveedor, προμηθευτής, πάροχος",
    "service": "Dienst, Leistung, servicio, υπηρεσία",
    "hours": "reserve, Stunden, heures, horas, ώρες",
    "site": "Standort, instalación, εγκατάσταση",
}


class Key(NamedTuple):
    """Identifies a dependency. An operator has at most one for each supplier, service and site."""

    supplier_id: str
    service: str
    site_id: int | None


def key_of(dependency: Dependency) -> Key:
    return Key(dependency.supplier_id, fold(dependency.service), dependency.site_id)


def parse_supplier(raw: object, organisation: Organisation) -> Organisation:
    codes = parse_organisations([parse_line(raw)])
    supplier = Organisation.objects.get(pk=codes[0])
    if len(codes) > 1 or not supplier.is_operator or supplier == organisation:
        raise Refused(_("Name one other operator, by its code or its whole name."))
    return supplier


def parse_site(raw: object, sites: Sequence[Site]) -> Site:
    name = parse_line(raw)
    found = [site for site in sites if site.name == name]
    if not found:
        found = [site for site in sites if fold(site.name) == fold(name)]
    if len(found) != 1:
        raise Refused(
            _("You have no site named %(name)s. Add it under Sites first.") % {"name": quoted(name)}
        )
    return found[0]


def parse_reserve(raw: object) -> float | None:
    return None if means_unknown(raw) else parse_hours(raw)


@transaction.atomic
def save_dependencies(*, person: Person, dependencies: Sequence[Dependency], with_hours: bool = True) -> int:
    """Saves the dependencies and returns how many were added.

    A stored dependency with the same supplier, service and site is replaced.
    """
    lock_operator(person.employer.code)
    stored = {key_of(each): each for each in person.employer.dependencies.all()}
    added = 0
    for dependency in dependencies:
        same = stored.get(key_of(dependency))
        if same is None:
            if dependency.pk is None:
                added += 1
        elif dependency.pk is None:
            dependency.pk = same.pk
            if not with_hours:
                dependency.hours = same.hours
        elif dependency.pk != same.pk:
            same.delete()
        dependency.save()
    _note_change(person)
    return added


@transaction.atomic
def remove_dependency(*, person: Person, dependency: Dependency) -> None:
    dependency.delete()
    _note_change(person)


def import_dependencies(*, person: Person, content: bytes, encoding: str | None = None) -> tuple[int, int]:
    """Returns how many were added, and how many were there already. Raises BadTable, and then changes nothing."""
    organisation = person.employer
    rows = read_table(
        content, required=REQUIRED_COLUMNS, optional=OPTIONAL_COLUMNS, encoding=encoding, headings=_HEADINGS
    )
    read_site = partial(parse_site, sites=list(organisation.sites.all()))
    read_supplier = cache(partial(parse_supplier, organisation=organisation))
    dependencies = []
    for row in rows:
        supplier = row.read("supplier", read_supplier, required=True)
        dependency = Dependency(
            organisation=organisation,
            supplier_id=supplier.code if supplier else "",
            service=row.read("service", parse_line, required=True) or "",
            site=row.read("site", read_site),
            hours=row.read("hours", parse_reserve),
        )
        dependencies.append(dependency)
    raise_problems(rows)
    refuse_repeats(rows, [key_of(each) for each in dependencies], "service")
    raise_problems(rows)
    added = save_dependencies(person=person, dependencies=dependencies, with_hours="hours" in rows[0].cells)
    return added, len(rows) - added


def _note_change(person: Person) -> None:
    organisation = person.employer
    Confirmation.objects.get_or_create(organisation=organisation)
    audit.record(Action.DEPENDENCIES_CHANGED, person, organisation.code)
    announce(organisation.competent_codes())

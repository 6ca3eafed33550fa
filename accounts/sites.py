"""Searches an operator's saved sites, and imports them from a spreadsheet."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db import transaction

from accounts.models import Organisation, Site
from typed_values.booleans import parse_boolean
from typed_values.coordinates import parse_latitude, parse_longitude
from typed_values.numbers import parse_elevation
from typed_values.text import fold, parse_line, parse_narrative
from vocabularies.languages import sort_key
from vocabularies.places import distance_from_country_km, is_in_country_if_swapped
from vocabularies.spreadsheets.reading import Row, raise_problems, read_table, refuse_repeats

REQUIRED_COLUMNS = ("name", "area", "latitude", "longitude")
OPTIONAL_COLUMNS = ("elevation", "accessibility", "shared")
# What people call the columns. The translations are model-made.
_HEADINGS = {
    "name": "site, site name, Standort, Bezeichnung, nom, nombre, emplazamiento, όνομα, ονομασία",
    "area": "town, place, Gebiet, Ort, zone, commune, zona, localidad, περιοχή",
    "latitude": "lat, Breite, Breitengrad, latitud, γεωγραφικό πλάτος, πλάτος",
    "longitude": "lon, long, lng, Länge, Längengrad, longitud, γεωγραφικό μήκος, μήκος",
    "elevation": "altitude, height, Höhe, altitud, υψόμετρο",
    "accessibility": "access, access notes, Zufahrt, Zugang, accès, acceso, πρόσβαση",
    "shared": "geteilt, partagé, compartida, κοινόχρηστη",
}


class Imported(NamedTuple):
    added: int
    already_there: int
    # The names of the sites whose latitude and longitude look swapped.
    swapped: list[str]


def search_sites(sites: Iterable[Site], text: str) -> list[Site]:
    """Returns the sites that have every word in their name or area.

    An exact name comes first, then names that start with the text. Each group is in alphabetical order.
    """
    typed = fold(text.strip())
    words = typed.split()
    found = []
    for site in sites:
        if all(word in fold(f"{site.name} {site.area}") for word in words):
            found.append(site)

    def order(site: Site) -> tuple[bool, bool, str]:
        name = fold(site.name)
        return name != typed, not name.startswith(typed), sort_key(site.name)

    return sorted(found, key=order)


@transaction.atomic
def import_sites(*, organisation: Organisation, content: bytes, encoding: str | None = None) -> Imported:
    """Adds sites, and updates those of the same name. Raises BadTable, and then changes nothing."""
    rows = read_table(
        content, required=REQUIRED_COLUMNS, optional=OPTIONAL_COLUMNS, encoding=encoding, headings=_HEADINGS
    )
    sites = [_read_site(row, organisation) for row in rows]
    refuse_repeats(rows, [fold(site.name or "") for site in sites], "name")
    raise_problems(rows)
    stored = list(organisation.sites.values_list("name", flat=True))
    spellings = {fold(name): name for name in stored} | {name: name for name in stored}
    for site in sites:
        site.name = spellings.get(site.name) or spellings.get(fold(site.name), site.name)
    Site.objects.bulk_create(
        sites,
        update_conflicts=True,
        unique_fields=["organisation", "name"],
        # A column that the file lacks is left as it is.
        update_fields=[name for name in (*REQUIRED_COLUMNS[1:], *OPTIONAL_COLUMNS) if name in rows[0].cells],
        batch_size=500,
    )
    added = organisation.sites.count() - len(stored)
    return Imported(added, len(sites) - added, [site.name for site in sites if _looks_swapped(site)])


def _looks_swapped(site: Site) -> bool:
    country = site.organisation.country
    distance = distance_from_country_km(country, site.latitude, site.longitude)
    if distance is None or distance < 50:
        return False
    return is_in_country_if_swapped(country, site.latitude, site.longitude)


def _read_site(row: Row, organisation: Organisation) -> Site:
    country = organisation.country
    values = {
        "name": row.read("name", parse_line, required=True),
        "area": row.read("area", parse_line, required=True),
        "latitude": row.read("latitude", lambda text: parse_latitude(text, country), required=True),
        "longitude": row.read("longitude", lambda text: parse_longitude(text, country), required=True),
        "elevation": row.read("elevation", lambda text: parse_elevation(text, country)),
        "accessibility": row.read("accessibility", parse_narrative) or "",
        "shared": bool(row.read("shared", parse_boolean)),
    }
    return Site(organisation=organisation, **values)

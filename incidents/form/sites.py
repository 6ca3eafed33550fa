"""Fills in a report's place from a saved site."""

from collections.abc import Sequence

from accounts.models import Site
from accounts.sites import search_sites
from incidents.form.inputs import Inputs
from typed_values.numbers import format_distance, plain
from typed_values.text import fold

# With more sites than this, the form has a search box in place of a list.
SITES_LISTED = 20


def site_inputs(site: Site) -> Inputs:
    return {
        "area": site.area,
        "latitude": plain(site.latitude),
        "longitude": plain(site.longitude),
        "elevation": "" if site.elevation is None else format_distance(site.elevation),
        "accessibility": site.accessibility,
    }


def chosen_site(sites: Sequence[Site], key: str, typed_name: str) -> Site | None:
    """Returns the site chosen from the list, or the only site that fits the text in the search box."""
    if key or not typed_name.strip():
        return next((site for site in sites if str(site.pk) == key), None)
    found = search_sites(sites, typed_name)
    if len(found) == 1 or (found and fold(found[0].name) == fold(typed_name.strip())):
        return found[0]
    return None


def site_texts(
    site: Site, sites: Sequence[Site], inputs: Inputs, changed: Inputs, *, replace: bool
) -> Inputs:
    """Returns the texts that the chosen site fills in.

    If coordinates were typed as well, the site is used only with `replace`, which the site's button sets.
    """
    if not replace and (changed.get("latitude") or changed.get("longitude")):
        return {}
    texts = {name: text for name, text in site_inputs(site).items() if replace or not changed.get(name)}
    # Access notes from another site would mislead, so they are replaced. Notes that the officer wrote are kept.
    notes = (inputs | changed).get("accessibility", "").strip()
    if notes and notes not in [each.accessibility for each in sites]:
        texts.pop("accessibility", None)
    return texts

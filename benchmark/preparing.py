"""Prepares a database with the code of the commit that is measured, and prints what the clients need to know."""

import os

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "cwa_reports.settings"
django.setup()

import importlib.util
import itertools
import json
import random
import string
import sys
import time
from typing import Any

from django.conf import settings
from django.db import connection
from django.test import Client

from accounts.models import Organisation, Person, Token
from administration.lists.formats import import_list
from administration.lists.organisations import ORGANISATIONS
from benchmark.filling import CENTRE, demo_json, fill, organisations_file
from benchmark.history import model_or_none
from coordination import inbox
from incidents.access import incidents_for
from incidents.models import Mailbox

OFFICERS, TEXTED_CENTRES, CHOSEN, IN_SITUATION = 50, 32, 48, 500


def facts() -> dict[str, Any]:
    reviewers = list(Person.objects.filter(organisation=CENTRE).order_by("pk"))
    officers = Person.objects.exclude(organisation=CENTRE).order_by("pk")[:OFFICERS]
    visible = incidents_for(reviewers[0])
    keys = random.Random(1).sample(list(visible.order_by("pk").values_list("pk", flat=True)), CHOSEN)
    chosen = [visible.get(pk=key) for key in keys]
    in_order = visible.order_by(*inbox.ORDER).values_list("pk", flat=True)
    near_the_end = visible.get(pk=in_order[visible.count() - 2 * inbox.PAGE_SIZE])
    ongoing = inbox.ongoing(visible).order_by("-received_at")
    return {
        "database": connection.display_name,
        "open_count": ongoing.count(),
        "reviewers": [_headers_of(person) for person in reviewers],
        "officers": [_headers_of(person) for person in officers],
        "report": demo_json("1-initial.json"),
        "chosen_incidents": [each.incident_id for each in chosen],
        "open_incidents": list(ongoing.values_list("incident", flat=True)[:IN_SITUATION]),
        # Each description ends with the tag of a piece of equipment.
        "rare_words": [each.latest.description.split()[-1] for each in chosen],
        "cursors": [inbox.cursor_after(each) for each in chosen],
        "last_cursor": inbox.cursor_after(near_the_end),
        "first_position": Mailbox.objects.get(pk=CENTRE).position,
        "texted_centres": _texted_centres(),
        "can_sort": importlib.util.find_spec("coordination.sorting") is not None,
    }


def _headers_of(person: Person) -> dict[str, str]:
    """They open both the pages and the API."""
    client = Client()
    client.force_login(person)
    name = settings.SESSION_COOKIE_NAME
    return {
        "Cookie": f"{name}={client.cookies[name].value}; csrftoken={'b' * 32}",
        "Authorization": f"Bearer {Token.issue(person)}",
        "Accept-Encoding": "gzip",
        "Content-Type": "application/json",
    }


def _texted_centres() -> list[tuple[str, str]]:
    """Codes and numbers. Each sample needs its own, because a number's later messages are merged."""
    ladder = model_or_none("coordination.Ladder")
    if ladder is None:
        return []
    endings = itertools.islice(itertools.product(string.ascii_uppercase, repeat=3), TEXTED_CENTRES)
    centres = [("S" + "".join(ending), f"+306900000{place:03}") for place, ending in enumerate(endings)]
    for code, _number in centres:
        Organisation.objects.create(
            code=code, name=f"Centre {code}", kind="authority", category="civil_protection"
        )
    for code, number in [*centres, (CENTRE, "+306900001000")]:
        ladder.objects.create(organisation_id=code, steps=[{"after_seconds": 0, "to": [number]}])
    return centres


if sys.argv[1] == "incidents":
    fill(int(sys.argv[2]))
    print(json.dumps(facts()))
elif sys.argv[1] == "dependencies":
    from benchmark.knock_on import fill_dependencies

    print(json.dumps(fill_dependencies(Person.objects.filter(organisation=CENTRE)[0])))
else:
    content, started = organisations_file("B", 10_000), time.perf_counter()
    import_list(ORGANISATIONS, content)
    print(f"Import of 10,000 organisations: {time.perf_counter() - started:.1f} s")

"""Example reports, and ways to use the product as a client or a browser without JavaScript would."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path

import lxml.html
import pytest
from django.db import connections
from django.test import Client

from accounts.models import Token
from exchange.delivery.courier import courier
from exchange.signals import worker_tick
from incidents.filing import file_report
from incidents.lifecycle import Conflict

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
PASSWORD = "correct horse battery"
INCIDENT = "WPSG-20220510-01"
_EXAMPLES = {
    "initial": ROOT / "fixtures/demo/1-initial.json",
    "update": ROOT / "fixtures/demo/2-update.json",
    "final": ROOT / "fixtures/demo/3-final.json",
    "cancel": DATA / "cancel.json",
}


def example(report_type, **changes):
    """Annex B's report of that type, as an API body."""
    body = json.loads(_EXAMPLES[report_type].read_text())
    body.pop("based_on", None)
    return body | changes


def outside(pattern):
    folder = ROOT.parent / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("The public test files in ../shared/outside are not here.")
    files = sorted(folder.glob(pattern))
    assert files
    return files


def file_initial(person, *, now=None, exercise="", **changes):
    given = example("initial", **changes)
    return file_report(person=person, report_type=given.pop("type"), given=given, exercise=exercise, now=now)


def file_next(person, report, report_type="update", *, now=None, **given):
    if report_type == "cancel":
        given.setdefault("description", "False alarm.")
    return file_report(person=person, report_type=report_type, given=given, incident=report.incident, now=now)


def in_threads(count, work):
    def run(index):
        try:
            return work(index)
        except Conflict:
            return None
        finally:
            connections.close_all()

    with ThreadPoolExecutor(6) as pool:
        return list(pool.map(run, range(count)))


def signed_in(person):
    client = Client()
    client.force_login(person)
    return client


def html_of(response):
    return lxml.html.fromstring(response.content.decode())


def text_of(response):
    return " ".join(html_of(response).text_content().split())


class Api:
    def __init__(self, person):
        self.client = Client(headers={"Authorization": f"Bearer {Token.issue(person)}"})

    def get(self, path, **options):
        return self.client.get(f"/api/v1/{path}", **options)

    def post(self, path, body=None, **options):
        content = body if isinstance(body, str | bytes) else json.dumps(body or {})
        return self.client.post(f"/api/v1/{path}", content, content_type="application/json", **options)

    def file(self, body, incident=None, **options):
        return self.post(f"incidents/{incident}/reports/" if incident else "incidents/", body, **options)


def as_inputs(body):
    """An API body as it would be typed into the form."""
    inputs = {}
    for name, value in body.items():
        if isinstance(value, dict) and "status" in value:
            inputs[name] = value["status"]
            inputs |= {
                f"{name}-{part}": str(n) for part, n in value.items() if part not in ("status", "groups")
            }
            for row, group in enumerate(value.get("groups", [])):
                inputs |= {f"{name}-{row}-{part}": str(text) for part, text in group.items()}
        elif isinstance(value, dict):
            inputs[name] = json.dumps(value)
        elif isinstance(value, bool):
            inputs[name] = "yes" if value else "no"
        elif isinstance(value, list):
            inputs[name] = value if name == "recipients" else ", ".join(value)
        elif name != "type":
            inputs[name] = "" if value is None else str(value)
    return inputs


class Page:
    """A page in a browser without JavaScript."""

    def __init__(self, client, response):
        self.client, self.response = client, response
        assert response.status_code == 200
        self.path = response.request["PATH_INFO"]
        self.html, self.text = html_of(response), text_of(response)

    @classmethod
    def open(cls, person, path):
        client = signed_in(person)
        return cls(client, client.get(path, follow=True))

    @property
    def form(self):
        return self.html.xpath("//main//form[@method='post']")[0]

    @property
    def values(self):
        values = {}
        for name, text in self.form.form_values():
            # A browser drops the line break that follows <textarea>.
            values.setdefault(name, []).append(text.removeprefix("\n"))
        return values

    def value(self, name):
        return self.values.get(name, [""])[0]

    @property
    def errors(self):
        faults = self.html.xpath("//div[@class='notes']/p[@class='fault']")
        return {fault.getparent().get("id").removesuffix("-notes"): fault.text_content() for fault in faults}

    def submit(self, inputs=None, **more):
        response = self.client.post(
            self.form.action or self.path, self.values | (inputs or {}) | more, follow=True
        )
        return Page(self.client, response)

    def reload(self):
        return Page(self.client, self.client.get(self.path, follow=True))

    @property
    def is_check_page(self):
        return bool(self.html.xpath("//input[@name='seal']"))

    @property
    def is_receipt(self):
        return self.path.endswith("/receipt/")


def open_form(person, report_type="initial", incident=INCIDENT):
    return Page.open(
        person, "/incidents/new/" if report_type == "initial" else f"/incidents/{incident}/{report_type}/"
    )


def act(person, action, incident=INCIDENT, **data):
    """Presses one of the buttons on an incident's page."""
    client = signed_in(person)
    return Page(client, client.post(f"/incidents/{incident}/{action}/", data, follow=True))


def listed(person, query=""):
    """The IDs in the inbox, which must be those that the API lists."""
    ids = Page.open(person, f"/inbox/?{query}").html.xpath("//tbody/tr[not(@id='no-rows')]/@id")
    assert ids == [row["incident_id"] for row in Api(person).get(f"incidents/?{query}").json()["results"]]
    return ids


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return result


def deliver():
    """One round of the worker, in this process."""
    worker_tick.send(sender=None)
    courier.dispatch()
    courier.wait(60)

"""Runs in a process of its own on a release's data. It reads all of it, then uses it, and prints what it saw."""

import json
import sys
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client

from accounts.models import Person
from cwa_reports.demo import demo_file
from exchange.delivery.courier import courier
from tests.releases import content, scene


def main():
    facts = json.load(sys.stdin)
    seen = {"rows": content.all_rows(), "reports": content.all_reports(Client(), facts["tokens"]["reviewer"])}
    courier.dispatch()
    courier.wait(60)

    officer, reviewer = Client(), Client()
    officer.post("/accounts/login/", {"login": scene.OFFICER, "password": scene.PASSWORD})
    code = format_hotp_value(hotp_value(scene.TOTP_SECRET, int(time.time() // 30)))
    officer.post("/accounts/2fa/authenticate/", {"code": code})
    reviewer.force_login(Person.objects.get(email=scene.REVIEWER))
    seen["draft"] = officer.get(f"/drafts/{facts['draft']}/").text
    seen["incident"] = reviewer.get(f"/incidents/{scene.INCIDENT}/").text

    def file(path, body, **headers):
        headers["Authorization"] = f"Bearer {facts['tokens']['officer']}"
        answer = Client().post(f"/api/v1/{path}", body, content_type="application/json", headers=headers)
        return answer.json()

    initial = json.loads(demo_file("1-initial.json").read_bytes())
    repeated = initial | {"polygon": "37.5,22.3 37.5,22.4 37.6,22.4"}
    seen["repeat"] = file("incidents/", repeated, **{"Idempotency-Key": "alarm-1"})
    seen["update"] = file(f"incidents/{scene.INCIDENT}/reports/", {"type": "update", "based_on": 1})
    seen["in_exercise"] = file("incidents/", initial | {"exercise": facts["exercise"]})
    json.dump(seen, sys.stdout)

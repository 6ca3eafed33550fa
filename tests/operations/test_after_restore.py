"""What was given out between a backup and its restore is never given out again."""

import re
from datetime import timedelta
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import pytest
from django.utils import timezone

from accounts.models import Token
from exchange.models import Delivery
from incidents.models import Restoration
from incidents.restorations import note_restoration
from tests.operations.conftest import call
from tests.project.processes import run, serving
from tests.support import INCIDENT, Api, Page, example, file_initial, signed_in, utc, wait_for

BANNER = "may be missing"


@pytest.mark.slow
@pytest.mark.usefixtures("no_receipts")
def test_no_identifier_repeats_and_an_old_link_misses_nothing(
    env, people, token, smtp, webhook, receiver, tmp_path
):
    reader = Token.issue(people.reviewer)
    file_initial(people.officer)
    Delivery.objects.all().delete()
    run(env, "backup", tmp_path / "backup")
    env |= {"EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}"}
    cursor, identifiers, new_ids = 0, [], []
    # The lost time, and then two restores of the same backup.
    for attempt in range(3):
        if attempt:
            env |= {"CWA_DATA_DIR": str(tmp_path / f"restore-{attempt}"), "DATABASE_URL": ""}
            assert run(env, "restore", tmp_path / "backup").returncode == 0
        with serving(env) as (_process, address, _printed):
            call(address, token, f"incidents/{INCIDENT}/reports/", {"type": "update"})
            new_ids.append(call(address, token, "incidents/", example("initial"))[1]["incident_id"])
            news = call(address, reader, f"reports/?cursor={cursor}")[1]
            assert [each["incident_id"] for each in news["results"]][-2:] == [INCIDENT, new_ids[-1]]
            cursor = urlsplit(news["poll"]).query.removeprefix("cursor=")
            for number in (1, 2):
                path = f"{address}/api/v1/incidents/{INCIDENT}/reports/{number}/cap/"
                cap = urlopen(Request(path, headers={"Authorization": f"Bearer {reader}"})).read().decode()
                identifiers.append(re.search("<identifier>(.*)</identifier>", cap)[1])
            wait_for(lambda sent=2 * attempt + 2: len(smtp.messages) == len(receiver.requests) == sent)
    assert new_ids[:2] == ["WPSG-20220510-02", "WPSG-20220510-52"]
    assert (set(identifiers[::2]), len(set(identifiers[1::2]))) == ({f"{INCIDENT}-R-1"}, 3)
    assert len({message["Message-ID"] for message in smtp.messages}) == 6
    assert len({message["References"] for message in smtp.messages[::2]}) == 1
    assert len({request.headers["webhook-id"] for request in receiver.requests}) == 6


def test_each_date_up_to_the_restore_skips_fifty_numbers_once(people):
    def number(**given):
        return file_initial(people.officer, **given).incident.sequence

    now = timezone.now()
    number()
    note_restoration(now)
    assert [number(), number()] == [52, 53]
    assert number(occurred_at=now.isoformat()) == 51
    assert number(occurred_at=(now + timedelta(days=2)).isoformat(), incident_type="high_threat") == 1
    note_restoration(now)
    assert (number(), number(occurred_at="2022-05-11 10:00")) == (104, 101)


def test_an_old_link_misses_nothing_at_an_organisation_that_had_no_report_yet(people):
    note_restoration(timezone.now())
    file_initial(people.officer, recipients=["FIRE"])
    assert len(Api(people.fire).get("reports/?cursor=7").json()["results"]) == 1


def test_a_banner_tells_everyone_until_it_is_ended_or_two_weeks_old(people, client):
    assert BANNER not in Page.open(people.officer, "/").text
    note_restoration(utc("2026-01-05 10:00"))
    pages = [Page.open(person, "/") for person in (people.officer, people.watcher, people.admin)]
    assert "Reports sent between 2026-01-05 12:00 EET and" in pages[0].text
    for page, advice in zip(pages, ["send it again", "Ask the operator", "deactivations first"], strict=True):
        assert (BANNER in page.text, advice in page.text) == (True, True)
    assert BANNER not in client.get("/accounts/login/").text

    signed_in(people.admin).post(pages[2].html.xpath("//*[@id='restored']//form/@action")[0])
    assert BANNER not in pages[0].reload().text
    Restoration.objects.update(is_announced=True, restored_at=timezone.now() - timedelta(days=15))
    assert BANNER not in pages[0].reload().text

"""The first release stored some things wrongly. An upgrade corrects them."""

import json
import sqlite3
from contextlib import closing

import pytest

from accounts.identity_provider import identity_key
from tests.project.processes import environment, run
from tests.releases import scene
from tests.releases.kept import FIRST_RELEASE, each_release, unpack_database

pytestmark = pytest.mark.slow

AFTERWARDS = f"""
import json
from incidents.filing import file_report
from incidents.representation import report_json
incident = Incident.objects.get(pk="{scene.INCIDENT}")
update = file_report(person=incident.reports.get().filed_by, report_type="update", given={{}}, incident=incident)
print(json.dumps({{
    "identities": list(SocialAccount.objects.order_by("pk").values_list("uid", flat=True)),
    "due": Clock.objects.get(pk=incident.pk).initial_due_at,
    "update": report_json(update),
    "summaries": PolygonSummary.objects.filter(report__incident=incident).count(),
}}))
"""


@pytest.mark.parametrize("issuer", ["https://configured.example/", ""])
def test_identities_deadlines_and_polygons_are_brought_up_to_date(tmp_path, issuer):
    with closing(sqlite3.connect(unpack_database(FIRST_RELEASE, tmp_path))) as database, database:
        database.execute("DROP TRIGGER incidents_report_no_update")
        database.execute(
            "UPDATE incidents_report SET aware_at = '2099-01-01 00:00:00' WHERE incident_id = ?",
            [scene.INCIDENT],
        )
        database.execute(
            "UPDATE coordination_clock SET initial_due_at = '2099-01-02 00:00:00' WHERE incident_id = ?",
            [scene.INCIDENT],
        )
        database.execute(
            "INSERT INTO socialaccount_socialaccount (provider, uid, last_login, date_joined, extra_data, user_id) "
            "VALUES ('sso', 'no-token', '2026-01-01', '2026-01-01', '{}', 1)"
        )
    env = environment(tmp_path, CWA_OIDC_ISSUER=issuer, CWA_OIDC_CLIENT_ID="cwa")
    run(env, "setup")
    result = run(env, "shell", "-v0", "-c", AFTERWARDS)
    assert result.returncode == 0, result.stderr
    seen = json.loads(result.stdout)
    without_token = identity_key(issuer, "no-token") if issuer else "no-token"
    assert seen["identities"] == [identity_key(scene.ISSUER, "4711"), without_token]
    assert (seen["due"], seen["update"]["aware_at"], seen["summaries"]) == (None, None, 2)


REFILLED = """
from django.forms import model_to_dict
from incidents.sharing import copy_facts
for known in IncidentAccess.objects.all():
    migrated = model_to_dict(known)
    copy_facts(known)
    assert model_to_dict(known) == migrated, known.pk
print(IncidentAccess.objects.filter(hurt__gt=0).exists(), Note.objects.filter(words__contains="uberflutung").count())
"""


def test_stored_incidents_get_the_toll_and_the_place_that_filing_would_give_them(tmp_path):
    unpack_database(FIRST_RELEASE, tmp_path)
    env = environment(tmp_path)
    run(env, "setup")
    result = run(env, "shell", "-v0", "-c", REFILLED)
    assert (result.stderr, result.stdout) == ("", "True 1\n")


DEADLINES = """
import json
from datetime import UTC, datetime
from coordination.deadlines import deadlines_of
shown = {}
for clock in Clock.objects.all():
    found = deadlines_of(clock, datetime(2026, 12, 31, tzinfo=UTC))
    shown[clock.pk] = [[each.kind, each.state, each.due_at and f"{each.due_at:%F %T}"] for each in found]
unlinked = Reminder.objects.exclude(kind="unacknowledged").filter(deadline=None)
print(json.dumps({"deadlines": shown, "unlinked": unlinked.count()}))
"""
# How the releases worked the two states out, and the columns that they kept.
AS_RELEASED = """
SELECT incident_id,
    CASE WHEN initial_due_at IS NULL THEN CASE WHEN initial_was_prompt THEN 'met' ELSE 'not_determinable' END
         WHEN initial_sent_at <= initial_due_at THEN 'met' ELSE 'late' END,
    initial_due_at,
    CASE WHEN detailed_sent_at <= detailed_due_at THEN 'met' WHEN waived_at IS NOT NULL THEN 'waived'
         WHEN detailed_sent_at IS NOT NULL THEN 'late' WHEN cancelled THEN 'ended'
         WHEN detailed_due_at < '2026-12-31' THEN 'overdue' ELSE 'pending' END,
    detailed_due_at
FROM coordination_clock
"""


@each_release
def test_every_stored_deadline_keeps_its_time_and_state(tmp_path, release):
    with closing(sqlite3.connect(unpack_database(release, tmp_path))) as database, database:
        # So that every state occurs.
        keys = [
            key
            for (key,) in database.execute("SELECT incident_id FROM coordination_clock WHERE NOT cancelled")
        ]
        changes = [
            "initial_due_at = datetime(initial_sent_at, '-1 second'), detailed_sent_at = detailed_due_at",
            "initial_due_at = initial_sent_at, detailed_sent_at = datetime(detailed_due_at, '+1 second')",
            "detailed_sent_at = NULL, waived_at = initial_sent_at",
            "detailed_sent_at = NULL, cancelled = 1",
            "detailed_sent_at = NULL, detailed_due_at = '2027-01-31 09:00:00'",
        ]
        # In a release with deadline rules, these columns are only copies. Its data is compared as it is.
        has_rules = database.execute(
            "SELECT 1 FROM sqlite_master WHERE name = 'coordination_stepdeadline'"
        ).fetchone()
        if has_rules:
            changes = []
        for key, change in zip(keys, changes, strict=False):
            database.execute(f"UPDATE coordination_clock SET {change} WHERE incident_id = ?", [key])
        released = {
            key: [["initial", *row[:2]], ["detailed", *row[2:]]]
            for key, *row in database.execute(AS_RELEASED)
        }
    states = {state for pair in released.values() for _kind, state, _due in pair}
    assert len(states) >= (3 if has_rules else 7)
    env = environment(tmp_path)
    run(env, "setup")
    result = run(env, "shell", "-v0", "-c", DEADLINES)
    assert json.loads(result.stdout) == {"deadlines": released, "unlinked": 0}, result.stderr

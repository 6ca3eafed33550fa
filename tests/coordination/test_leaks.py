"""What an organisation sees must be the same whether or not the reports it lacks exist."""

import io
import re

import pytest
from python_calamine import CalamineWorkbook

from accounts.models import Site
from incidents.models import PreparedReport
from tests.attachments.support import stored
from tests.support import INCIDENT, Api, act, file_initial, file_next

OWN = "RAIL-20220510-01"
PATHS = [
    *("/inbox/", "/incidents/", "/inbox/pulse/", "/map/", "/map/data/", "/map/wall/", "/statistics/"),
    *(
        "/situations/",
        "/api/v1/situations/",
        "/log/",
        "/prepared/",
        "/sites/",
        "/sites/search/",
        "/escalation/",
        "/api/v1/escalation/",
        "/log/handover/",
        "/statistics/export.csv",
        "/inbox/?sort=toll",
    ),
    f"/incidents/{INCIDENT}/assessment/",
    *(
        "/inbox/export.csv",
        "/inbox/export/progress/",
        "/inbox/export.geojson",
        "/inbox/export.xlsx",
        "/api/v1/incidents/",
        "/api/v1/statistics/",
    ),
    *(
        f"/inbox/?{query}"
        for query in ("q=zebra", f"q={INCIDENT}", "severity=extreme", "status=closed", "operator=WPSG")
    ),
    *(f"{api}/incidents/{incident}/" for api in ("", "/api/v1") for incident in (INCIDENT, OWN)),
    *(f"/incidents/{INCIDENT}/reports/{number}/" for number in (1, 3)),
]
# The CSRF token, the forms' submission keys, the wall's clock, ages, and the times on a handover.
VOLATILE = re.compile(
    r'value="\w{64}"|"submission" value="\w{32}"|<p>\d\d:\d\d \w+</p>|data-age>[^<]*'
    r'|(?:<p class="lead">\n.*\n|The log since).*'
)
SECRET = {
    "area": "Zebra",
    "severity": "extreme",
    "latitude": 37.52,
    "linked_incident_id": OWN,
    "users_affected": 7,
    "human_losses": {"status": "counted", "dead": 77, "missing": 7},
}


def everything_seen_by(person, paths=PATHS):
    client = Api(person).client
    client.force_login(person)
    seen = {}
    for path in paths:
        content = client.get(path).getvalue()
        if content.startswith(b"PK"):
            seen[path] = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
        else:
            seen[path] = VOLATILE.sub("", content.decode())
    return seen


def test_an_outsider_learns_nothing(people):
    file_initial(people.rail, recipients=["NCIP"], linked_incident_id=INCIDENT)
    before = everything_seen_by(people.outsider)
    first = file_initial(people.officer, attachments=[stored(people.officer, "Zebra.txt")], **SECRET)
    file_next(people.officer, first)
    PreparedReport.objects.create(organisation_id="WPSG", name="Zebra", updated_by=people.officer)
    Site.objects.create(organisation_id="WPSG", name="Zebra", area="Zebra", latitude=37, longitude=22)
    act(people.reviewer, "notes", note="Zebra")
    assert everything_seen_by(people.outsider) == before
    assert "Zebra" not in str(everything_seen_by(people.rail, [*PATHS, "/incidents/new/?prepared=1"]))


@pytest.mark.parametrize("ending", ["update", "final"])
def test_a_recipient_taken_off_learns_nothing_later(people, ending):
    file_initial(people.rail, recipients=["FIRE"])
    first = file_initial(people.officer, recipients=["FIRE"])
    file_next(people.officer, first, recipients=["CIVP"], description="Zebra")
    before = everything_seen_by(people.fire)
    assert "Zebra" not in str(before)
    file_next(people.officer, first, ending, detailed=True, affected_countries="GR BG RO HU AT DE", **SECRET)
    act(people.reviewer, "reports/3/acknowledge")
    act(people.reviewer, "forward", recipients="NCIP")
    assert everything_seen_by(people.fire) == before
    assert "Zebra" in str(everything_seen_by(people.outsider))

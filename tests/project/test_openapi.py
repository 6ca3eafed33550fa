import json
import os
import re
import subprocess
import sys
from pathlib import Path

import openapi_spec_validator
import pytest
from django.urls import reverse

from accounts.models import Token
from cwa_reports.openapi.paths import description
from incidents.models import Report
from tests.project.test_routes import ROUTES, all_routes
from tests.support import INCIDENT, ROOT, file_initial, file_next

FILE = "00000000-0000-0000-0000-000000000000"
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_every_route_is_described():
    served = set()
    for name, entry in all_routes():
        if name.startswith("api:") and name not in ("api:schema", "api:docs"):
            values = {
                key: {
                    "incident_id": INCIDENT,
                    "number": 777,
                    "code": "XCODE",
                    "pk": 888,
                    "attachment_id": FILE,
                }[key]
                for key in entry.pattern.regex.groupindex
            }
            path = (
                reverse(name, kwargs=values)
                .replace(INCIDENT, "{incident_id}")
                .replace("777", "{number}")
                .replace(FILE, "{attachment_id}")
                .replace("888", "{id}")
                .replace("XCODE", "{code}")
            )
            served |= {(path, method.lower()) for method in ROUTES[name]}
    assert served == {
        (path, method) for path, methods in description()["paths"].items() for method in methods
    }


@pytest.mark.slow
@pytest.mark.parametrize("role", ["officer", "reviewer"])
def test_schemathesis_finds_no_fault(people, live_server, tmp_path, role):
    file_next(people.officer, file_initial(people.officer, polygon="1,1 1,2 2,2"))
    file_next(people.rail, file_initial(people.rail, recipients=["WPSG"]), "cancel")
    command = [Path(sys.executable).parent / "schemathesis", "run", f"{live_server.url}/api/v1/schema/"]
    command += ["--header", f"Authorization: Bearer {Token.issue(getattr(people, role))}", "--checks", CHECKS]
    command += ["--seed", "18024", "--max-examples", "12", "--phases", "examples,fuzzing", "--mode", "all"]
    command += ["--suppress-health-check", "all", "--generation-database", "none"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout[-8000:]
    assert re.search(rf"Tested: {sum(map(len, description()['paths'].values()))}\b", result.stdout), (
        result.stdout
    )


def test_the_curl_examples_in_the_docs_work(people, live_server, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL)
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    env = os.environ | {"CWA_URL": live_server.url, "CWA_TOKEN": Token.issue(people.officer), "NO_PROXY": "*"}
    # One shell runs them all, because a later example uses a variable of an earlier one.
    script = "printf '\\0'\n".join(blocks)
    output = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=env, capture_output=True, check=True
    ).stdout
    printed = output.split(b"\0")
    assert list(Report.objects.order_by("number").values_list("severity", flat=True)) == [
        "severe",
        "moderate",
    ]
    assert len(json.loads(printed[1])["results"]) == 2
    assert json.loads(printed[2])["linked_incident_id"] == f"{INCIDENT}-R"


def test_the_description_is_valid_and_fit_for_generating_a_client():
    openapi_spec_validator.validate(description())
    operations = [each for methods in description()["paths"].values() for each in methods.values()]
    assert len({each["operationId"] for each in operations}) == len(operations)
    assert all("503" in each["responses"] for each in operations)
    filters = {
        each["name"]: each["schema"]
        for each in description()["paths"]["/api/v1/incidents/"]["get"]["parameters"]
    }
    assert (filters["severity"]["type"], "extreme" in filters["severity"]["items"]["enum"]) == ("array", True)

import json
import urllib.error
import urllib.request

import pytest

from accounts.models import Token
from tests.project.processes import database_url, environment


@pytest.fixture
def env(transactional_db, people, tmp_path):
    """For real processes on the tests' own database."""
    return environment(
        tmp_path / "data",
        DATABASE_URL=database_url(),
        CWA_WEBHOOK_NETWORKS="127.0.0.1",
        CWA_SECRET_KEY="k" * 50,
    )


@pytest.fixture
def token(people):
    return Token.issue(people.officer)


def call(address, token, path, body=None, **headers):
    """The status, and the JSON."""
    request = urllib.request.Request(
        f"{address}/api/v1/{path}",
        body if body is None or isinstance(body, bytes) else json.dumps(body).encode(),
        {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        | {name.replace("_", "-"): value for name, value in headers.items()},
    )
    try:
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.status, json.load(response)
    except urllib.error.HTTPError as error:
        return error.code, json.load(error)

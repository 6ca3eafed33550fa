from datetime import timedelta

import pytest

from exercises.models import Exercise
from tests.support import Api, utc


@pytest.fixture
def clock(monkeypatch):
    """Moves the whole product's time to so many minutes after 18:00 UTC on a January day."""

    def move_to(minutes, seconds=0):
        moment = utc("2027-01-14 18:00") + timedelta(minutes=minutes, seconds=seconds)
        monkeypatch.setattr("django.utils.timezone.now", lambda: moment)

    move_to(0)
    return move_to


@pytest.fixture
def planned(people):
    answer = Api(people.reviewer).post(
        "exercises/", {"scenario": "train-crash", "participants": ["RAIL", "CIVP"]}
    )
    return Exercise.objects.get(pk=answer.json()["code"])


@pytest.fixture
def running(people, planned):
    assert Api(people.reviewer).post(f"exercises/{planned.code}/start/").json()["state"] == "running"
    return Exercise.objects.get(pk=planned.code)

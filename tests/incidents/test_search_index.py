import pytest
from django.db import connection

from incidents import search_index
from incidents.models import SearchWords
from tests.support import file_initial, file_next, listed

TEXTS = [
    "Transformer T4 burns",
    "Τρίπολη: διακοπή νερού",
    "Straße gesperrt, transport stops",
    "abcd bcde 100%",
]
# For each query, the places in TEXTS of the incidents that it finds.
FOUND = {
    "transformer": [0],
    "ANSFORM": [0],
    "trans": [0, 2],
    "t4": [0],
    "t4 burn": [0],
    "τριπολη": [1],
    "ΝΕΡ": [1],
    "strasse": [2],
    "abcde": [],
    'abcd" OR "burns': [],
    "zeppelin": [],
    "pylon": [3],
    "abcd pylon": [3],
}


@pytest.mark.parametrize("index", ["as installed", "absent", "installed later", "every word is common"])
def test_a_search_finds_the_same_with_and_without_the_index(people, monkeypatch, index):
    if index in ("absent", "installed later"):
        search_index.remove()
    reports = [file_initial(people.officer, resources=text) for text in TEXTS]
    file_next(people.officer, reports[3], resources="A pylon fell.")
    if index == "installed later":
        connection.check_constraints()
        search_index.install()
    if index == "every word is common":
        monkeypatch.setattr(search_index, "MOST_CANDIDATES", 1)
    for query, places in FOUND.items():
        assert sorted(listed(people.reviewer, f"q={query}")) == [
            reports[place].incident_id for place in places
        ], query
        assert listed(people.outsider, f"q={query}") == []


@pytest.mark.sqlite_only
def test_sqlite_narrows_a_search_to_the_rows_that_have_its_letters(people):
    file_initial(people.officer)
    found = file_initial(people.officer, resources="Zeppelin").incident.access.values_list("pk", flat=True)
    assert search_index.candidates(["zeppelin"]) == sorted(found)
    assert search_index.candidates(["xylophone"]) == []
    assert search_index.candidates(["t4"]) is None


@pytest.mark.postgresql_only
def test_postgresql_can_answer_a_search_from_the_index(people):
    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    assert search_index.NAME in SearchWords.objects.filter(words__contains="zeppelin").explain()


@pytest.mark.postgresql_only
def test_a_postgresql_that_refuses_the_extension_still_searches(people, caplog):
    with connection.cursor() as cursor:
        cursor.execute(
            "DROP EXTENSION pg_trgm CASCADE; CREATE ROLE without_rights; SET LOCAL ROLE without_rights"
        )
        search_index.install()
        cursor.execute("RESET ROLE")
    assert "Search works without an index" in caplog.text
    report = file_initial(people.officer)
    assert listed(people.reviewer, "q=andslid") == [report.incident_id]

import pytest
from django.db import DatabaseError, connection, transaction

from accounts.models import Organisation, Person
from incidents.filing import file_report
from incidents.models import Incident, Report, ReportAccess
from incidents.signals import report_filed
from tests.support import INCIDENT, Api, Page, example, file_initial, file_next, in_threads
from vocabularies.models import Hazard, Sector


def test_annex_b_through_the_api(people):
    api = Api(people.officer)
    first = api.file(example("initial")).json()
    second = api.file(example("update", based_on=1), INCIDENT).json()
    third = api.file(example("final", based_on=2), INCIDENT).json()
    assert [(each["id"], each["number"]) for each in (first, second, third)] == [
        (f"{INCIDENT}-R", 1),
        (f"{INCIDENT}-U", 2),
        (f"{INCIDENT}-F", 3),
    ]
    assert (first["occurred_at"], first["occurred_at_local"]) == (
        "2022-05-10T12:05:10Z",
        "2022-05-10T15:05:10+03:00",
    )
    assert (first["hazard_code"], first["radius"], first["exercise"]) == ("OET-120", 30000, None)
    incident = Api(people.reviewer).get(f"incidents/{INCIDENT}/").json()
    assert (incident["status"], incident["reports"]) == ("closed", [first, second, third])


def test_numbers_count_per_operator_and_local_day(people):
    assert file_initial(people.officer).incident_id == "WPSG-20220510-01"
    assert file_initial(people.colleague, occurred_at="2022-05-09T21:30Z").incident_id == "WPSG-20220510-02"
    assert file_initial(people.officer, occurred_at="2022-05-09T20:30Z").incident_id == "WPSG-20220509-01"
    assert file_initial(people.rail).incident_id == "RAIL-20220510-01"


def test_the_id_stays_when_the_date_is_corrected(people):
    update = file_next(people.officer, file_initial(people.officer), occurred_at="2022-05-08 10:00")
    assert update.id == f"{INCIDENT}-U"


def test_after_99_comes_100(people):
    Incident.objects.create(id="WPSG-20220510-99", operator_id="WPSG", day="2022-05-10", sequence=99)
    assert [file_initial(people.officer).id for _ in range(2)] == [
        "WPSG-20220510-100-R",
        "WPSG-20220510-101-R",
    ]
    assert Api(people.officer).get("incidents/WPSG-20220510-100/").status_code == 200


@pytest.mark.django_db(transaction=True)
def test_filing_at_once_gives_no_twins_and_no_gaps(people):
    reports = in_threads(12, lambda _: file_initial(people.officer))
    assert sorted(report.incident.sequence for report in reports) == list(range(1, 13))


@pytest.mark.django_db(transaction=True)
def test_of_follow_ups_to_the_same_report_one_wins(people):
    incident = file_initial(people.officer).incident
    results = in_threads(
        6,
        lambda _: file_report(
            person=people.officer, report_type="update", given={}, incident=incident, based_on=1
        ),
    )
    assert [report.number for report in results if report] == [2]


@pytest.mark.parametrize(
    ("history", "allowed", "status"),
    [
        ([], {"update", "final", "cancel"}, "open"),
        (["update", "update"], {"update", "final", "cancel"}, "open"),
        (["final"], {"update", "final"}, "closed"),
        (["final", "update"], {"update", "final", "cancel"}, "open"),
        (["cancel"], set(), "cancelled"),
    ],
)
def test_the_life_cycle(people, history, allowed, status):
    api = Api(people.officer)
    for attempt in ("initial", "update", "final", "cancel"):
        report = file_initial(people.officer)
        for report_type in history:
            file_next(people.officer, report, report_type)
        assert api.get(f"incidents/{report.incident_id}/").json()["status"] == status
        response = api.file({"type": attempt, "description": "Text"}, report.incident_id)
        assert response.status_code == (201 if attempt in allowed else 409)


def test_based_on_an_older_report_is_a_conflict(people):
    file_next(people.colleague, file_initial(people.officer))
    response = Api(people.officer).file({"type": "update", "based_on": 1}, INCIDENT)
    assert response.status_code == 409
    assert "number 2" in response.json()["detail"]
    assert Report.objects.count() == 2


def test_a_failure_half_way_stores_nothing(people):
    def fail(**kwargs):
        raise OSError

    report_filed.connect(fail)
    try:
        with pytest.raises(OSError):  # noqa: PT011
            file_initial(people.officer)
    finally:
        report_filed.disconnect(fail)
    assert (Incident.objects.count(), Report.objects.count(), ReportAccess.objects.count()) == (0, 0, 0)


@pytest.mark.django_db(transaction=True)
def test_the_database_refuses_to_change_or_delete_a_report(people):
    file_initial(people.officer)
    before = list(Report.objects.values())
    statements = ["UPDATE incidents_report SET severity = 'minor'", "DELETE FROM incidents_report"]
    if connection.vendor == "sqlite":
        statements.append("INSERT OR REPLACE INTO incidents_report SELECT * FROM incidents_report")
    else:
        statements.append("TRUNCATE incidents_report CASCADE")
    for statement in statements:
        with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
            connection.cursor().execute(statement)
    assert list(Report.objects.values()) == before


def test_a_sent_report_keeps_its_wording_and_its_incident_goes_on(people):
    report = file_initial(people.officer)

    def sheet():
        return Page.open(people.reviewer, report.get_absolute_url()).html.xpath("//article")[0].text_content()

    before = sheet()
    Sector.objects.update(entity_type="Reworded", retired=True)
    Hazard.objects.filter(code="OET-120").update(term="slope failure", retired=True)
    Organisation.objects.update(name="Renamed")
    Person.objects.update(name="Someone else")
    assert sheet() == before
    final = file_next(people.colleague, report, "final")
    assert (final.hazard, final.hazard_code, final.sector_id) == (
        "landslide",
        "OET-120",
        "drinking-water.suppliers",
    )

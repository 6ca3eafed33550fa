from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Organisation, Person
from compiled_queries import compiled, exists_where, first_where, rows_where
from incidents.models import Incident, Report
from tests.support import file_initial, in_threads


def test_the_sql_is_built_once_and_every_call_asks_with_its_own_values(people):
    builds = []

    @compiled
    def names_in(code):
        builds.append(code)
        return Person.objects.filter(organisation=code).values_list("name", flat=True)

    assert names_in("CIVP") == ["Duty officer", "Situation room"]
    assert names_in("FIRE") == ["Fire control"]
    Person.objects.filter(organisation="FIRE").update(name="Changed")
    assert names_in("FIRE") == ["Changed"]
    assert names_in("' OR '1' = '1") == names_in("%s") == []
    assert len(builds) == 1


def test_rows_are_those_that_django_would_return(people):
    report = file_initial(people.officer)
    moment = report.created_at
    (found,) = rows_where(Report, created_at__gte=moment, created_at__lt=moment + timedelta(seconds=1))
    stored = Report.objects.get()
    names = [field.attname for field in Report._meta.concrete_fields]
    assert [getattr(found, name) for name in names] == [getattr(stored, name) for name in names]
    assert not exists_where(Report, created_at__gt=moment)
    assert first_where(Incident, day=report.incident.day, sequence=1) == report.incident
    assert first_where(Incident, sequence=2) is None


def test_lists_flags_and_none_each_get_their_own_sql(people):
    def codes(**conditions):
        return [each.code for each in rows_where(Organisation, **conditions)]

    assert codes(pk__in=["WPSG", "CIVP"], has_deadlines=True) == ["CIVP", "WPSG"]
    assert codes(pk__in=["RAIL"], has_deadlines=True) == ["RAIL"]
    assert codes(pk__in=["RAIL"], has_deadlines=False) == []
    assert codes(pk__in=["RAIL", "FIRE"], sector=None) == ["FIRE"]
    assert codes(pk__in=["RAIL", "FIRE"], kind="operator") == ["RAIL"]
    with CaptureQueriesContext(connection) as captured:
        assert codes(pk__in=[]) == []
    assert len(captured) == 0


@pytest.mark.django_db(transaction=True)
def test_threads_do_not_get_one_anothers_rows(people):
    codes = ["CIVP", "FIRE", "NCIP", "RAIL", "WPSG"] * 40
    assert in_threads(len(codes), lambda index: first_where(Organisation, pk=codes[index]).code) == codes


def test_a_wrong_use_fails_instead_of_keeping_the_first_value(people):
    @compiled
    def by_prefix(code):
        return Incident.objects.filter(pk__startswith=f"{code}-")

    with pytest.raises(TypeError, match="as it is"):
        by_prefix("WPSG")
    with pytest.raises(TypeError, match="pass its key"):
        rows_where(Person, organisation=people.officer.organisation)

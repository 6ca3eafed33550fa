"""Values that have been misread, or refused for a wrong cause."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from typed_values import Refused
from typed_values.countries import parse_countries
from typed_values.numbers import parse_count
from typed_values.phones import parse_phone
from typed_values.positions import find_position
from typed_values.times import parse_time

ATHENS = ZoneInfo("Europe/Athens")


@pytest.mark.parametrize(
    "typed",
    [
        "Tuesday 10 May 2022 - 2:30 pm",
        "Tuesday 10 May 2022 11:30Z",
        "2022-05-10 à 2.30 p.m. +0300",
        "10 May 2022 6:30 am -0500",
        "10.05.2022 11:30 hrsZ",
        "10. mail 2022 kell 14.30",
        "10 de mayo de 2022 a las 2:30 de la tarde",
        "2022. gada 10. maijā plkst. 14.30",
    ],
)
def test_words_around_a_time(typed):
    assert parse_time(typed, ATHENS, "GR") == datetime(2022, 5, 10, 14, 30, tzinfo=ATHENS)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("10.05.2022 23:30-01:00", "span of time"),
        ("2022-05-10 23:30-01:00", "span of time"),
        ("10 mai 2022 de 9h à 11h", "span of time"),
        ("10-11.05.2022 14:30", "span of time"),
        ("10 listopada 2022 14:30", "October or November"),
        ("Mon 10 May 2022 14:30", "is a Tuesday"),
        ("10 Foo 2022 14:30", "not a month"),
        ("10 May 14:30", "year is missing"),
        ("10 May 2022", "Add the time of day"),
        ("10.05.2022 halb 3", "“halb” is not understood"),
    ],
)
def test_a_refused_time_names_the_true_cause(typed, cause):
    with pytest.raises(Refused, match=cause):
        parse_time(typed, ATHENS, "GR")


@pytest.mark.parametrize(("country", "month"), [("HR", 10), ("PL", 11)])
def test_the_country_decides_a_month(country, month):
    assert parse_time("10 listopada 2022 14:30", ATHENS, country).month == month


@pytest.mark.parametrize("typed", ["environ 2 000", "2.000 ca.", "2000 (est.)", "kb. 2 ezer", "2 χιλ."])
def test_about_two_thousand(typed):
    assert parse_count(typed, "GR") == 2000


def test_the_country_decides_a_multiple():
    assert (parse_count("2 mil", "ES"), parse_count("2 mil", "CZ")) == (2000, 2_000_000)
    with pytest.raises(Refused, match="2000 or 2000000"):
        parse_count("2 mil", "DE")


@pytest.mark.parametrize(
    "typed", ["France, and Belgium", "FR et BE", "Francja oraz Belgia", "Francia y Bélgica"]
)
def test_a_small_word_is_no_country(typed):
    assert parse_countries(typed, "GR") == ["FR", "BE"]


@pytest.mark.parametrize("typed", ["fr et be", "nord de la France", "only in Spain", "nu"])
def test_a_word_that_may_be_a_code_is_refused(typed):
    with pytest.raises(Refused):
        parse_countries(typed, "RO")


@pytest.mark.parametrize(
    "typed", ["030 1234567 / 030 7654321", "+49 30 123456/57", "+49 30 123456 0171 1234567"]
)
def test_two_telephone_numbers_are_never_one(typed):
    with pytest.raises(Refused, match="two numbers"):
        parse_phone(typed, ["DE"])


@pytest.mark.parametrize(
    "pasted",
    [
        "https://www.google.com/maps/place/Tripoli/@37.5,22.3,14z/data=!3m1!4b1!8m2!3d37.518!4d22.363",
        "https://maps.apple.com/?ll=37.518,22.363&q=x",
        "https://www.bing.com/maps?cp=37.518~22.363&lvl=11",
        "https://mapy.cz/zakladni?x=22.363&y=37.518&z=15",
        "https://waze.com/ul?ll=37.518%2C22.363",
        "geo:37.518,22.363;u=35",
        "34 S FG 20449 53210",
        "UTM 34N 620450mE 4153211mN",
    ],
)
def test_a_pasted_place(pasted):
    assert [float(part) for part in find_position(pasted)] == pytest.approx([37.518, 22.363], abs=0.0001)


@pytest.mark.parametrize("pasted", ["https://maps.app.goo.gl/abc", "https://osm.org/go/xTtU9Sg--?m="])
def test_a_short_link_gets_a_message(pasted):
    with pytest.raises(Refused, match="short link"):
        find_position(pasted)

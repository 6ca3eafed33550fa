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


@pytest.mark.parametrize(
    "typed", ["environ 2 000", "2.000 ca.", "2000 (est.)", "+/- 2000", "près de 2000", "kb. 2 ezer", "2 χιλ."]
)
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
    "typed",
    ["030 1234567 / 030 7654321", "+49 30 123456/57", "0221 123456 123457", "+49 30 123456 0171 1234567"],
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
        "https://mapy.cz/zakladni?x=22.3&y=37.4&z=11&source=coor&id=22.363%2C37.518",
        "37.518, 22.363 (WGS84)",
        "34S X: 620450 Y: 4153211",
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


@pytest.mark.parametrize(
    "typed",
    ["19 décembre 21 h 05", "10. Mai, 20 Uhr 15", "19.12. 18 Uhr 10", "13 mai 14 h 30", "10 May 11 pm"],
)
def test_an_hour_is_never_taken_for_the_year(typed):
    with pytest.raises(Refused, match="year is missing"):
        parse_time(typed, ATHENS, "FR")


@pytest.mark.parametrize(
    ("typed", "clock"),
    [
        ("13 mai 2026 à 14 heures 30", "14:30"),
        ("2026.05.13. 14 óra 30 perc", "14:30"),
        ("13/05/2026 alle 14 e 30", "14:30"),
        ("13/05/26 ora 14:30", "14:30"),
        ("13 mei '26 14:30", "14:30"),
        ("2026 05 13 14:30", "14:30"),
        ("13/5 2026 kl. 14.30", "14:30"),
        ("13.05.2026 8 Uhr abends", "20:00"),
        ("13 mai 2026 8h du soir", "20:00"),
        ("13 May 2026 8 in the morning", "08:00"),
        ("13/5/2026 11 το βράδυ", "23:00"),
        ("13/5/2026 2 το βράδυ", "02:00"),
        ("13/05/2026 11 di notte", "23:00"),
    ],
)
def test_times_as_they_are_spoken(typed, clock):
    assert f"{parse_time(typed, ATHENS, 'GR').astimezone(ATHENS):%F %H:%M}" == f"2026-05-13 {clock}"


@pytest.mark.parametrize("typed", ["10.05.2026 18:00 -06:00", "13.05.2026 12 Uhr nachts"])
def test_a_night_with_two_readings_is_refused(typed):
    with pytest.raises(Refused, match="could be"):
        parse_time(typed, ATHENS, "DE")


@pytest.mark.parametrize(
    ("typed", "number"), [("4915112345678", "+4915112345678"), ("43 664 1234567", "+436641234567")]
)
def test_a_number_that_lost_its_plus_sign_gets_no_second_country_code(typed, number):
    assert parse_phone(typed, ["DE"]) == number


@pytest.mark.parametrize(
    ("typed", "country"),
    [("SR", "SK"), ("Ireland and NI", "IE"), ("Deutschland (BW, BY)", "DE"), ("DE-BY", "DE")],
)
def test_a_region_or_an_abbreviation_is_not_a_distant_country(typed, country):
    with pytest.raises(Refused, match="could be"):
        parse_countries(typed, country)


def test_a_dash_between_coordinates_is_not_taken_for_a_minus():
    with pytest.raises(Refused, match=r"2\.3522 E or 48\.8566 N 2\.3522 W"):
        find_position("48.8566 - 2.3522")
    assert find_position("48°51'N - 2°21'E") == find_position("48°51'N2°21'E") == ("48°51'N", "2°21'E")

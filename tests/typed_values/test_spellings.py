from functools import partial
from zoneinfo import ZoneInfo

import pytest

from incidents.ids import parse_id
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.coordinates import parse_latitude, parse_longitude, split_position
from typed_values.countries import parse_countries, parse_country
from typed_values.numbers import parse_count, parse_elevation, parse_percent, parse_radius
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line, parse_narrative
from typed_values.times import format_utc, parse_time, parse_time_zone
from vocabularies import scales


def athens_time(raw):
    return format_utc(parse_time(raw, ZoneInfo("Europe/Athens")))


greek_phone = partial(parse_phone, countries=["GR"])

SAME_MEANING = [
    (parse_latitude, 37.518, ["37.518", "+37,518°", "N 37.518", "37 31 04.8 n", "37:31:04.8", "37d31m04.8s"]),
    (parse_latitude, 37.518, ["37° 31′ 4,8″ N", "37º31'04.8''", "37°31.08'", "37.518 North", "37.518N"]),
    (parse_latitude, -33.9, ["−33.9", "S33,9", "33°54'S", "-33.9 S", -33.9]),
    (parse_latitude, -0.5, ["-0°30'", "0 30 S"]),
    (parse_longitude, -8.5, ["8.5W", "W 008°30'00\"", "8,5 west"]),
    (
        parse_radius,
        1500,
        ["1500", "1 500 m", "1'500", "1.5km", "1,50 Kilometres", "1.500,0 m", "1,500.0", "1,5 χλμ."],
    ),
    (parse_radius, 500, ["0,500 km", ".5 km", "500 metres", 500]),
    (parse_radius, 1.5, [1.500]),
    (parse_radius, 3218.69, ["2 mi", "2 miles"]),
    (parse_elevation, -4, ["–4 m", "- 4"]),
    (parse_elevation, 304.8, ["1000 feet", "1000'"]),
    (
        parse_count,
        1_500_000,
        ["1,500,000", "1.500.000", "1 500 000", "1\u202f500\u202f000", "1.5 million", 1.5e6],
    ),
    (parse_count, 0, ["0", 0, "0.0"]),
    (parse_percent, 12.5, ["12,5 %", "12.5%", "12.500", 12.5]),
    (
        athens_time,
        "2022-05-10T12:05:00Z",
        ["2022-05-10 15:05", "2022-5-10, 15.05", "20220510T1505", "10.5.22 15:05 Uhr"],
    ),
    (
        athens_time,
        "2022-05-10T12:05:00Z",
        ["10 May 2022 3:05 pm", "May 10th, 2022 at 15:05", "10 mai 2022 à 15h05"],
    ),
    (
        athens_time,
        "2022-05-10T12:05:00Z",
        ["10 Μαΐου 2022 15:05", "10 de mayo de 2022 15:05", "10. Mai 2022, 15:05"],
    ),
    (
        athens_time,
        "2022-05-10T12:05:00Z",
        ["Tue, 10 May 2022 14:05:00 +0200", "2022-05-10 12:05 UTC", "10-May-2022 1505"],
    ),
    (
        athens_time,
        "2022-05-10T12:05:00Z",
        ["2022-05-10T12:05:00.250Z", "2022-05-10 15:05 EEST", "2022-05-10 07:05-05"],
    ),
    (athens_time, "2022-05-25T12:05:00Z", ["05/25/2022 15:05", "25-05-2022 15:05"]),
    (athens_time, "2022-05-04T21:00:00Z", ["05/05/2022 12:00 am", "2022-05-04 24:00"]),
    (athens_time, "2022-05-10T12:05:00Z", ["15:05 10.05.2022", "10-May-22 15:05", "10.05.2022 г. 15:05"]),
    (
        athens_time,
        "2022-05-25T12:05:00Z",
        ["25/5/2022 3:05 μμ", "2022-05-25 12:05 (UTC)", "2022-05-25T02:05-10:00"],
    ),
    (greek_phone, "+302101234567", ["+30 (0) 210 1234567"]),
    (parse_countries, ["AL", "MK", "XK"], ["Albania and North Macedonia and Kosovo", "AL/MK/XK"]),
    (parse_time_zone, "Europe/Athens", ["europe/athens", "Athens", " Europe / Athens "]),
    (
        greek_phone,
        "+302101234567",
        ["(210) 123-4567", "tel: +30 210 1234567", "302101234567", "(+30) 210.123.4567"],
    ),
    (greek_phone, "+442079460000", ["+44 (0)20 7946 0000", "0044 20 7946 0000"]),
    (parse_country, "GR", ["GRC", "Hellenic Republic", "Ελλάδα", "Griechenland", "grece"]),
    (
        parse_countries,
        ["GR", "BG", "BA"],
        ["el; Bulgaria, Bosnia and Herzegovina", "GR BG BA GR", ["gr", "BG", "BIH"]],
    ),
    (parse_boolean, False, ["No", "FALSE", 0, False]),
    (
        parse_email,
        "Duty@example.org",
        ["Duty@EXAMPLE.org", "Duty desk <Duty@example.org>", "mailto:Duty@example.org"],
    ),
    (
        parse_id,
        "WPSG-20220510-01",
        ["wpsg 20220510 1", "WPSG2022051001", "WPSG – 2022-05-10 – 01", "WΡSG-20220510-01"],
    ),
    (parse_id, "EX-WPSG-20220510-100-U", ["ex wpsg 20220510 100 u"]),
    (parse_id, "EXAM-20220510-01", ["EXAM-20220510-01"]),
    (scales.INCIDENT_TYPE.parse, "high_threat", ["High/critical level threat", "HighThreat", "high-threat"]),
    (scales.PRIORITY.parse, "not_assessed", ["Priority not assessed", "NOT ASSESSED"]),
    (scales.PRIORITY.parse, "none", ["No priority", "None", "No estimated priority"]),
    (parse_line, "one two", [" one\r\n\ttwo\0 ", "one\u00a0\u202etwo"]),
    (parse_narrative, "one\n\n\ttwó", ["one\r\n\r\n\ttwo\u0301\x07", "\ufeffone\u2028\r\ttwó\ud800"]),
]

REFUSALS = [
    (parse_latitude, "22.3 E", "other coordinate"),
    (parse_latitude, "37°61'", "under 60"),
    (parse_latitude, "-37.5 N", "disagree"),
    (parse_latitude, "37.5 22", "Type the latitude"),
    (parse_latitude, True, "Type the latitude"),
    (parse_longitude, "8.5 O", r"east \(Ost\) or west"),
    (parse_radius, "1.500 km", "1.5 km or 1500 km"),
    (parse_radius, "3 leagues", "not a unit"),
    (parse_radius, "1,50,0", "Type a distance"),
    (parse_radius, "90000 km", "over 20000 km"),
    (parse_radius, float("inf"), "too large"),
    (parse_count, "-1", "negative"),
    (parse_count, "20,000-40,000", "whole number"),
    (parse_count, 10**12, "up to 2,000,000,000"),
    (parse_percent, "100.1", "0 to 100"),
    (athens_time, "2022-05-10", "Add the time"),
    (athens_time, "15:05", "date and time"),
    (athens_time, "2022-02-30 10:00", "no such date"),
    (athens_time, "2022-05-10 25:00", "no such time"),
    (athens_time, "0022-05-10 10:00", "Check the year"),
    (athens_time, "2022-05-10 15:05 EET", r"15:05\+03:00 or 2022-05-10 15:05\+02:00"),
    (athens_time, 1652184310, "date and time"),
    (parse_time_zone, "GMT+3", "Europe/Athens"),
    (parse_time_zone, "../../etc/passwd", "not a time zone"),
    (greek_phone, "+30 210 1234567 ext. 12", "extension"),
    (greek_phone, "210 CALL NOW", "not a telephone number"),
    (partial(parse_phone, countries=["DE", "FR"]), "0301234567", r"\+33301234567 or \+49301234567"),
    (parse_countries, "N/A", "Leave this empty"),
    (athens_time, "2022-05-10 09:00-10:00", "span of time or an offset"),
    (parse_latitude, "37°31'05s", "seconds or south"),
    (parse_email, "A <a@b.example>, C <c@d.example>", "one email address"),
    (parse_country, "Atlantis", "not a country"),
    (parse_email, "a@example.org, b@example.org", "one email address"),
    (parse_id, "WPSG-20220510-00", "such as"),
    (parse_line, "x" * 301, "300 characters. It has 301"),
    (parse_narrative, "x" * 20_001, "20,000 characters"),
    (parse_narrative, {"text": "x"}, "as text"),
]


@pytest.mark.parametrize(
    ("parse", "typed", "meaning"),
    [(parse, typed, meaning) for parse, meaning, all_ in SAME_MEANING for typed in all_],
)
def test_ordinary_spellings_are_understood(parse, typed, meaning):
    assert parse(typed) == meaning


@pytest.mark.parametrize(("parse", "typed", "message"), REFUSALS)
def test_refusals_name_the_cause(parse, typed, message):
    with pytest.raises(Refused, match=message):
        parse(typed)


@pytest.mark.parametrize(
    "text",
    ["37.518, 22.363", "37.518,22.363", "(37.518 22.363)", "37,518; 22,363", "37,518 22,363", "22.363E 37.518N",
     "37°31'04.8\"N 22°21'46.8\"E", "N 37 31 04.8 E 22 21 46.8"],
)  # fmt: skip
def test_a_pasted_position_is_split(text):
    latitude, longitude = split_position(text)
    assert (parse_latitude(latitude), parse_longitude(longitude)) == (37.518, 22.363)


@pytest.mark.parametrize("text", ["37,518", "37 31 04.8", "37 31", "33.9 S"])
def test_one_coordinate_is_not_split(text):
    assert split_position(text) is None

from contextlib import suppress
from datetime import UTC, date, datetime
from functools import partial
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from incidents.ids import format_incident_id, parse_id
from incidents.losses import parse_animals, parse_human_losses
from typed_values import Refused, booleans, coordinates, countries, numbers, phones, polygons, text, times

PARSERS = [
    booleans.parse_boolean,
    coordinates.parse_latitude,
    coordinates.parse_longitude,
    countries.parse_countries,
    numbers.parse_count,
    numbers.parse_elevation,
    numbers.parse_percent,
    numbers.parse_radius,
    partial(phones.parse_phone, countries=["GR"]),
    polygons.parse_polygon,
    text.parse_email,
    text.parse_narrative,
    partial(times.parse_time, zone=ZoneInfo("Europe/Athens")),
    times.parse_time_zone,
    parse_id,
    parse_animals,
    parse_human_losses,
]
PIECES = [
    "0",
    "1",
    "9",
    "12",
    "31",
    "60",
    "2022",
    "9999",
    "-",
    "+",
    ".",
    ",",
    ":",
    "/",
    "°",
    "'",
    "N",
    "W",
    "km",
    "T",
    "Z",
    "pm",
    "may",
    "(",
    ")",
    "{",
    "[",
    "<",
    "POLYGON",
    "WPSG",
    "²",
    "٣",
    "e",
]
KEYS = [
    "type",
    "coordinates",
    "geometry",
    "features",
    "Polygon",
    "MultiPolygon",
    "status",
    "counted",
    "groups",
    "species",
    "p1",
    "injured",
]
near_misses = st.lists(st.sampled_from([*PIECES, " ", "\n"]), max_size=14).map("".join)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(KEYS)
json_values = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(KEYS), inner)
)


@pytest.mark.parametrize("parse", PARSERS)
@given(raw=near_misses | json_values)
def test_any_input_is_read_or_refused_with_a_message(parse, raw):
    try:
        value = parse(raw)
    except Refused as refusal:
        value = str(refusal)
    assert value is not None
    assert "\0" not in str(value)
    assert str(value).encode("utf-8").decode() == str(value)


@given(
    st.integers(0, 89), st.integers(0, 59), st.integers(0, 599), st.sampled_from("NS"), st.sampled_from(".,")
)
def test_degrees_minutes_and_seconds(degrees, minutes, tenths, side, mark):
    typed = f"{degrees}°{minutes:02}'{tenths // 10:02}{mark}{tenths % 10}\"{side}"
    expected = (degrees + minutes / 60 + tenths / 36000) * (-1 if side == "S" else 1)
    assert coordinates.parse_latitude(typed) == pytest.approx(expected, abs=1e-7)


@given(st.integers(0, numbers.COUNT_LIMIT), st.sampled_from([",", ".", " ", "'", "\u00a0", ""]))
def test_counts_with_any_grouping(count, mark):
    assert numbers.parse_count(f"{count:,}".replace(",", mark)) == count


@given(st.integers(0, 2_000_000_000))
def test_a_prefilled_distance_reads_back_the_same(centimetres):
    assert numbers.parse_radius(numbers.format_distance(centimetres / 100)) == centimetres / 100


@given(
    st.datetimes(datetime(1980, 1, 1), datetime(2100, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001
    | st.datetimes(datetime(2022, 10, 29, 22), datetime(2022, 10, 30, 3), timezones=st.just(UTC)),  # noqa: DTZ001
    st.sampled_from(["Europe/Athens", "Europe/Dublin", "Atlantic/Azores", "Asia/Kathmandu", "UTC"]).map(
        ZoneInfo
    ),
)
def test_a_prefilled_time_reads_back_the_same(moment, zone):
    moment = moment.replace(microsecond=0, fold=0)
    assert times.parse_time(times.format_typed_time(moment, zone), zone) == moment


@given(st.dates(date(1990, 1, 1), date(2100, 1, 1)))
def test_a_date_with_slashes_is_right_or_refused(day):
    for typed in (f"{day:%d/%m/%Y} 12:00", f"{day:%m/%d/%Y} 12:00"):
        read = None
        with suppress(Refused):
            read = times.parse_time(typed, ZoneInfo("UTC")).date()
        assert read == (day if day.day > 12 or day.day == day.month else None)


@given(
    st.text("ABCEXZ", min_size=4, max_size=4),
    st.dates(date(1990, 1, 1), date(2100, 1, 1)),
    st.integers(1, 5000),
    st.sampled_from(["-", " - ", " ", "–", "/", ""]),
)
def test_ids_with_any_divider(code, day, sequence, divider):
    incident_id = format_incident_id(code, day, sequence)
    assert parse_id(incident_id.replace("-", divider).lower()) == incident_id


@given(st.text())
def test_cleaning_text_twice_changes_nothing(raw):
    assert text.parse_narrative(text.parse_narrative(raw)) == text.parse_narrative(raw)


@given(st.floats(-80, 80), st.floats(-170, 170), st.floats(0.0001, 5))
def test_a_prefilled_polygon_reads_back_the_same(latitude, longitude, size):
    latitude, longitude = round(latitude, 12), round(longitude, 12)
    ring = [[longitude, latitude], [longitude + size, latitude], [longitude, latitude + size]]
    geometry = polygons.parse_polygon({"type": "Polygon", "coordinates": [ring]})
    assert polygons.parse_polygon(polygons.format_polygon(geometry)) == geometry

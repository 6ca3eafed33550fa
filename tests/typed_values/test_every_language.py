"""Babel writes values as each of the EU's languages does. Each is read rightly or refused, never differently."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pycountry
import pytest
from babel import Locale, dates, lists, numbers, units

from typed_values import Refused
from typed_values.cldr import EU_LANGUAGES
from typed_values.countries import parse_countries
from typed_values.numbers import parse_count, parse_radius
from typed_values.times import parse_time

HOMES = {"cs": "CZ", "da": "DK", "el": "GR", "en": "IE", "et": "EE", "ga": "IE", "sl": "SI", "sv": "SE"}
ZONE = ZoneInfo("Europe/Brussels")

pytestmark = pytest.mark.parametrize("language", EU_LANGUAGES)


def home_of(language):
    return HOMES.get(language, language.upper())


def locale_of(language):
    return Locale(language, home_of(language))


def share_read(samples, parse):
    """Fails on any sample that is read differently."""
    read = 0
    for text, value in samples:
        try:
            assert parse(text) == value, text
            read += 1
        except Refused:
            pass
    return read / len(samples)


def written_times(language, styles):
    chance, samples = random.Random(language), []
    while len(samples) < 60 * len(styles):
        moment = datetime(2020, 1, 1, tzinfo=ZONE) + timedelta(minutes=chance.randrange(10 * 365 * 24 * 60))
        if moment.hour != 2:
            for style in styles:
                day = dates.format_date(moment, style, locale_of(language))
                clock = dates.format_time(
                    moment, chance.choice(["short", "medium"]), locale=locale_of(language)
                )
                joined = dates.get_datetime_format(style, locale_of(language)).replace("'", "")
                samples.append((joined.format(clock, day), moment.astimezone(UTC)))
    return samples


def test_dates_with_the_months_name_are_all_read_at_home(language):
    samples = written_times(language, ["long", "full"])
    assert share_read(samples, lambda text: parse_time(text, ZONE, home_of(language))) == 1


def test_short_dates_are_never_misread_at_home(language):
    samples = written_times(language, ["short", "medium"])
    assert share_read(samples, lambda text: parse_time(text, ZONE, home_of(language))) > 0.4


def test_dates_are_never_misread_abroad(language):
    samples = written_times(language, ["medium", "long", "full"])
    assert share_read(samples, lambda text: parse_time(text, ZONE, "CY")) > 0.5


@pytest.mark.parametrize("abroad", [None, "CY"])
def test_counts(language, abroad):
    chance, locale, samples = random.Random(language), locale_of(language), []
    for _ in range(60):
        count = chance.randrange(10 ** chance.randint(1, 9))
        samples.append((numbers.format_decimal(count, locale=locale), count))
        count = chance.randrange(10, 100) * 10 ** chance.randint(2, 7)
        for style in ("short", "long"):
            text = numbers.format_compact_decimal(count, format_type=style, locale=locale, fraction_digits=1)
            samples.append((text, count))
    share = share_read(samples, lambda text: parse_count(text, abroad or home_of(language)))
    assert share > (0.6 if abroad else 0.95)


def test_distances(language):
    chance, samples = random.Random(language), []
    for _ in range(40):
        unit, metres = chance.choice([("meter", 1), ("kilometer", 1000)])
        tenths = chance.randrange(1, 9000)
        for style in ("short", "long"):
            text = units.format_unit(tenths / 10, f"length-{unit}", style, locale=locale_of(language))
            samples.append((text, tenths * metres / 10))
    assert share_read(samples, lambda text: parse_radius(text, home_of(language))) == 1


@pytest.mark.parametrize("abroad", [None, "CY"])
def test_lists_of_countries(language, abroad):
    chance, locale, samples = random.Random(language), locale_of(language), []
    every_code = sorted(country.alpha_2 for country in pycountry.countries)
    for _ in range(80):
        codes = chance.sample(every_code, chance.randint(1, 4))
        samples.append(
            (lists.format_list([locale.territories[code] for code in codes], locale=locale), codes)
        )
    assert share_read(samples, lambda text: parse_countries(text, abroad or home_of(language))) > 0.9

"""Reads durations, and the time until which something lasts."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.dates import find_date
from typed_values.numbers import json_number
from typed_values.text import could_be, fold, parse_token
from typed_values.times import parse_coming_time

HOURS_LIMIT = 24 * 366
# Maps each unit's length in hours to its words in the product's languages, without accents.
_UNITS = {
    1: "h hr hrs hour hours std stunde stunden heure heures hora horas ω ωρα ωρεσ",
    24: "d day days tag tage j jour jours dia dias ημερα ημερεσ μερα μερεσ",
    1 / 60: "min mins minute minutes minuten minuto minutos λεπτο λεπτα",
}
# Words that make the rest a duration: "in", "for", "about", "another".
_BEFORE_DURATION = re.compile(
    r"(?:(?:in|for|about|approx\.?|another|ca\.?|etwa|noch|fur|dans|pendant|encore|environ|en|durante|unas|unos"
    r"|σε|για|περιπου|ακομα) |[~+] ?)+"
)
# These also follow a time of day: "18 h", "18 heures", "las 18 horas".
_CLOCK_UNITS = ("", "h", "hr", "hrs", "heure", "heures", "hora", "horas")


def parse_until(raw: object, zone: ZoneInfo, now: datetime, country: str | None = None) -> datetime:
    """Reads a time of day, a date and time, or a duration from now. An ambiguous text is refused."""
    text = fold(parse_token(raw))
    lead = _BEFORE_DURATION.match(text)
    rest = text[lead.end() :] if lead else text
    # Matches one number with an optional unit, such as "18", "1830" or "1,5 h".
    single = re.fullmatch(r"([0-9]+)(?:[.,]([0-9]{1,2}))? ?([^\W\d]*)\.?", rest)
    if single and not lead and single[3] in (*_CLOCK_UNITS, "hour", "hours"):
        whole, fraction, unit = single.groups()
        if len(whole) == 4 and not fraction:
            return _coming(f"{whole[:2]}:{whole[2:]}", zone, now, country)
        if len(whole) <= 2 and int(whole) < 24 and unit in _CLOCK_UNITS and len(fraction or "00") == 2:
            number = f"{whole}.{fraction}" if fraction else whole
            raise could_be(f"{whole}:{fraction or '00'}", _("%(number)s hours") % {"number": number})
    # Matches two numbers with units, such as "2 h 30 min".
    two_parts = re.fullmatch(r"([0-9]+ ?[^\W\d]+) ([0-9]+ ?[^\W\d]+)", rest)
    if two_parts:
        hours = [_typed_hours(part) for part in two_parts.groups()]
    else:
        hours = [_typed_hours(rest)]
    if None not in hours:
        total = sum(each or 0 for each in hours)
        if total <= HOURS_LIMIT:
            return now.replace(second=0, microsecond=0) + timedelta(minutes=round(total * 60))
    if lead:
        raise Refused(_("Say until when, such as 18:30 or 6 hours."))
    return _coming(parse_token(raw), zone, now, country)


def _coming(text: str, zone: ZoneInfo, now: datetime, country: str | None) -> datetime:
    moment = parse_coming_time(text, zone, now, country)
    # Whoever types a time of day that has just passed does not mean tomorrow.
    if timedelta(hours=23) < moment - now <= timedelta(hours=24) and not find_date(fold(text), country):
        raise Refused(_("This time has just passed. If you mean tomorrow, add the date."))
    return moment


def parse_hours(raw: object) -> float:
    """Reads "8", "1,5 h", "90 min" and "2 days"."""
    number = json_number(raw)
    hours = _typed_hours(fold(parse_token(raw))) if number is None else float(number)
    if hours is None or not 0 <= hours <= HOURS_LIMIT:
        raise Refused(_("Type one number of hours, up to a year, such as 8, 90 min or 2 days."))
    return round(hours, 2)


def _typed_hours(text: str) -> float | None:
    # Three decimals are refused, because 1,500 could also be fifteen hundred.
    match = re.fullmatch(r"([0-9]+(?:[.,][0-9]{1,2})?) ?([^\W\d]*)\.?", text)
    if match is None:
        return None
    for hours, words in _UNITS.items():
        if (match[2] or "h") in words.split():
            return float(match[1].replace(",", ".")) * hours
    return None

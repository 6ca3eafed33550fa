import re
from datetime import UTC, datetime, time, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.utils.translation import gettext as _

from typed_values import Refused, cldr
from typed_values.clocks import Clock, find_clock, may_be_span, since_midnight, span_refusal
from typed_values.date_words import check_weekdays, read_words
from typed_values.dates import find_date, full_year
from typed_values.months import is_month
from typed_values.text import could_be, fold, parse_line, parse_token, quoted, squash

_ISO_DATE = r"[0-9]{4}-?[0-9]{2}-?[0-9]{2}"
# The military date-time group, such as "101505z may 26": day, time, the zone's letter, month and year.
# Without a letter, or with J, the time is local.
_DATE_TIME_GROUP = re.compile(r"([0-9]{2}) ?([0-9]{4}) ?([a-djz]?) ?([a-z]{3}) ?([0-9]{2}|[0-9]{4})")
_ZONE_LETTERS = {"z": "+00", "a": "+01", "b": "+02", "c": "+03", "d": "+04"}


def parse_time(raw: object, zone: ZoneInfo, country: str | None = None) -> datetime:
    """The moment in UTC, to the second. A time without an offset is local to `zone`.

    `country` decides where a word has two meanings.
    """
    text = fold(parse_token(raw)) if isinstance(raw, str) else ""
    if group := _DATE_TIME_GROUP.fullmatch(text):
        day, clock_digits, letter, month, year = group.groups()
        text = f"{day} {month} {full_year(year)} {clock_digits}{_ZONE_LETTERS.get(letter, '')}"
    found = find_date(text, country)
    if found is None:
        raise Refused(_why_no_date(text))
    # A day and a dash before the date mean a span, as in "9-10 may 2026".
    if re.search(r"(?<![0-9:.])[0-9]{1,2}\.? ?-$", found.before):
        raise span_refusal()
    clock = find_clock(f"{_without_german_on(found.before, country)} | {found.after}")
    # A number alone may be anything. With a word such as "h" or "pm" it is an hour.
    if clock is None or (clock.minute is None and not re.search(r"[^\W\d_]", clock.words)):
        if clock and clock.offset is not None:
            raise span_refusal()
        raise Refused(_("Add the time of day, such as %(date)s 15:05.") % {"date": found.day.isoformat()})
    words = read_words(clock.words, country)
    check_weekdays(words, found.day)
    start = since_midnight(clock, words.day_periods)
    local = datetime.combine(found.day, time()) + start
    if clock.offset is not None:
        _check_offset(clock, text, local, zone)
        return local.replace(tzinfo=timezone(clock.offset)).astimezone(UTC)
    if words.zones:
        return _in_named_zone(local, words.zones)
    return _localise(local, zone)


def parse_coming_time(raw: object, zone: ZoneInfo, now: datetime, country: str | None = None) -> datetime:
    """Reads a moment after `now`. A time of day without a date means the next time that it occurs."""
    text = parse_token(raw)
    if find_date(fold(text), country) is None:
        today = now.astimezone(zone).date()
        moment = parse_time(f"{today} {text}", zone, country)
        return moment if moment > now else parse_time(f"{today + timedelta(days=1)} {text}", zone, country)
    moment = parse_time(text, zone, country)
    if moment <= now:
        raise Refused(_("This time has passed. Type a later one."))
    return moment


def format_typed_time(moment: datetime, zone: ZoneInfo) -> str:
    """Local time as a person would type it, with the offset only in the hour that comes twice."""
    local = moment.astimezone(zone)
    text = local.isoformat(" ", "seconds" if local.second else "minutes")
    came_twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    if came_twice:
        return text
    length_without_offset = 19 if local.second else 16
    return text[:length_without_offset]


def format_utc(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def format_local(moment: datetime, zone: ZoneInfo) -> str:
    text = moment.astimezone(zone).isoformat(timespec="seconds")
    # Before standard time, offsets had seconds, which ISO 8601 cannot write.
    if len(text) > len("2022-05-10T15:05:10+03:00"):
        return moment.astimezone(UTC).isoformat(timespec="seconds")
    return text


def parse_time_zone(raw: object) -> str:
    name = _zones_by_spelling().get(squash(parse_line(raw).replace("+", "plus").replace("-", "minus")))
    if name is None:
        raise Refused(
            _("%(typed)s is not a time zone. Type a name such as Europe/Athens, or UTC.")
            % {"typed": quoted(raw)}
        )
    return name


@cache
def time_zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


@cache
def _zones_by_spelling() -> dict[str, str]:
    names = {name: name.replace("+", "plus").replace("-", "minus") for name in time_zone_names()}
    # The city alone is accepted, but GMT+3 is not: Etc/GMT+3 is three hours behind Greenwich, not ahead.
    cities = {squash(key.split("/")[-1]): name for name, key in names.items() if "GMT" not in name}
    return cities | {squash(key): name for name, key in names.items()}


def _why_no_date(text: str) -> str:
    how = _("Type the date and time, such as 2026-05-10 15:05.")
    # Matches a day and a month without a year, as in "10.5. 15:05" and "10 may".
    day_and_month = re.search(
        r"(?<![0-9:.])[0-9]{1,2}(?:[./][0-9]{1,2}\.? [^0-9]*[0-9]|\.? ?([^\W\d_]{3,}))", text
    )
    if day_and_month and (day_and_month[1] is None or is_month(day_and_month[1])):
        if not re.search("[0-9]{4}", text):
            return _("The year is missing.") + f" {how}"
    elif re.fullmatch(r"[^0-9]*[0-9]{1,2}[:.h][0-9:]{2,5}[^0-9]*", text):
        return _("The date is missing.") + f" {how}"
    return how


def _without_german_on(before_date: str, country: str | None) -> str:
    """Removes an "am" before the date, which is German for "on", unless it follows a time of the morning."""
    match = re.fullmatch(r"(.*?)\bam (?:den )?([^0-9]*)", before_date)
    if match is None:
        return before_date
    hour = re.search(r"([0-9]{1,2})[0-9:. ]*$", match[1])
    if hour and int(hour[1]) <= 12 and "de" not in cldr.languages_of(country):
        return before_date
    return f"{match[1]} {match[2]}"


def _check_offset(clock: Clock, text: str, local: datetime, zone: ZoneInfo) -> None:
    own_offsets = [local.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)]
    is_iso_8601 = re.match(_ISO_DATE + " ?t", text)
    if clock.offset not in own_offsets and not is_iso_8601:
        start = local - datetime.combine(local.date(), time())
        if may_be_span(clock, start, has_iso_date=bool(re.match(_ISO_DATE, text))):
            raise Refused(
                _(
                    "This could be a span of time or an offset. Type when it began, or put UTC before the offset."
                )
            )
    if abs(clock.offset or timedelta()) > timedelta(hours=14):
        raise Refused(_("An offset from UTC is at most 14 hours."))


def _in_named_zone(local: datetime, zones: set[tuple[str, str]]) -> datetime:
    moments = []
    for name, season in sorted(zones):
        wall_clock = local.replace(tzinfo=ZoneInfo(name), fold=1)
        in_winter = wall_clock.replace(month=1, day=1).utcoffset() or timedelta()
        offset = in_winter + timedelta(hours=1 if season == "daylight" else 0)
        stated = local.replace(tzinfo=timezone(offset))
        # People also write CET in summer, when they mean the local time, which is then CEST.
        if season == "standard" and wall_clock.dst():
            message = _(
                "Summer time applied on that day, so this could be %(one)s or %(other)s. Type the one you mean."
            )
            raise Refused(message % {"one": _with_offset(wall_clock), "other": _with_offset(stated)})
        moments.append(stated)
    if min(moments) != max(moments):
        raise could_be(_with_offset(min(moments)), _with_offset(max(moments)))
    return moments[0].astimezone(UTC)


def _localise(local: datetime, zone: ZoneInfo) -> datetime:
    earlier = local.replace(tzinfo=zone, fold=0)
    later = local.replace(tzinfo=zone, fold=1)
    if earlier.utcoffset() == later.utcoffset():
        return earlier.astimezone(UTC)
    readings = {"zone": zone.key, "one": _with_offset(earlier), "other": _with_offset(later)}
    if earlier.astimezone(UTC) > later.astimezone(UTC):
        message = _(
            "The clocks skipped this time in %(zone)s. Type a time before or after the change, "
            "or add the offset: %(one)s or %(other)s."
        )
    else:
        message = _(
            "This time came twice in %(zone)s. Type %(one)s for the first, or %(other)s for the second."
        )
    raise Refused(message % readings)


def _with_offset(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")

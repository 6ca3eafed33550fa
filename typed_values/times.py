import re
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.dates import leading_date
from typed_values.text import fold, parse_line, parse_token, quoted, squash

_HOURS_AHEAD = {"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3}
_REWORDINGS = [
    (r"^([0-9]{1,2}:[0-9:]{2,5}(?: ?[ap]m)?),? (?:on )?(.+)$", r"\2 \1"),
    (r" [гr]\.|[()]| ч\.?$", ""),
    (r"μ\.?μ\.?", "pm"),
    (r"π\.?μ\.?", "am"),
]
_CLOCK = re.compile(
    r"[-,._ ]*(?:t|at|um|a|a las)? ?"
    r"(?P<hour>[0-9]{1,2})(?:[:.h]?(?P<minute>[0-9]{2})(?:[:.]?(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?)?"
    r" ?(?P<suffix>[ap]\.?m\.?|hrs|h|uhr)?"
    rf" ?(?P<zone>z|utc|gmt|{'|'.join(_HOURS_AHEAD)})?"
    r" ?(?:(?P<sign>[+-])(?P<offset_hours>[01]?[0-9])(?::?(?P<offset_minutes>[0-5][0-9]))?)?"
)


def parse_time(raw: object, zone: ZoneInfo) -> datetime:
    """The moment in UTC, to the second. A time without an offset is local to `zone`."""
    how = _("Type the date and time, such as 2026-05-10 15:05. The year needs four digits.")
    text = fold(parse_token(raw)) if isinstance(raw, str) else ""
    for pattern, replacement in _REWORDINGS:
        text = re.sub(pattern, replacement, text)
    found = leading_date(text)
    if found is None:
        raise Refused(how)
    day, rest = found
    if not rest.strip(" ."):
        raise Refused(_("Add the time of day, such as %(date)s 15:05.") % {"date": day.isoformat()})
    clock = _CLOCK.fullmatch(rest)
    if not clock or not (clock["minute"] or clock["suffix"]):
        raise Refused(how)
    local = datetime.combine(day, time()) + _since_midnight(clock)
    stated = _stated_zone(clock, local, zone)
    return local.replace(tzinfo=stated).astimezone(UTC) if stated else _localise(local, zone)


def format_typed_time(moment: datetime, zone: ZoneInfo) -> str:
    """Local time as a person would type it, with the offset only in the hour that comes twice."""
    local = moment.astimezone(zone)
    text = local.isoformat(" ", "seconds" if local.second else "minutes")
    came_twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return text if came_twice else text[: 19 if local.second else 16]


def format_utc(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def format_local(moment: datetime, zone: ZoneInfo) -> str:
    local = moment.astimezone(zone)
    # Before standard time, offsets had seconds, which ISO 8601 cannot write.
    return (local if len(f"{local:%z}") == 5 else moment.astimezone(UTC)).isoformat(timespec="seconds")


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
    # A city alone will do, but not Etc/GMT+3 alone: it lies three hours behind Greenwich, not ahead.
    cities = {squash(key.split("/")[-1]): name for name, key in names.items() if "GMT" not in name}
    return cities | {squash(key): name for name, key in names.items()}


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour, minute, second = (int(part or 0) for part in clock.group("hour", "minute", "second"))
    half = (clock["suffix"] or "").replace(".", "")
    if half in ("am", "pm") and 1 <= hour <= 12:
        hour = hour % 12 + (12 if half == "pm" else 0)
    elapsed = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second > 59 or elapsed > timedelta(days=1) or (half == "am" and hour > 12):
        raise Refused(_("There is no such time of day. Type one from 00:00 to 23:59."))
    return elapsed


def _stated_zone(clock: re.Match[str], local: datetime, zone: ZoneInfo) -> tzinfo | None:
    if clock["sign"]:
        offset = timedelta(hours=int(clock["offset_hours"]), minutes=int(clock["offset_minutes"] or 0))
        if offset > timedelta(hours=14):
            raise Refused(_("An offset from UTC is at most 14 hours."))
        own_offsets = [local.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)]
        is_bare = re.fullmatch(r"[^t]*?[0-9]+[:.][0-9]+ ?-[0-9]+:[0-9]+", clock[0]) and not clock["second"]
        if is_bare and offset > _since_midnight(clock) and -offset not in own_offsets:
            raise Refused(
                _(
                    "This could be a span of time or an offset. Type when it began, or put UTC before the offset."
                )
            )
        return timezone(-offset if clock["sign"] == "-" else offset)
    if clock["zone"] not in _HOURS_AHEAD:
        return UTC if clock["zone"] else None
    stated = timezone(timedelta(hours=_HOURS_AHEAD[clock["zone"]]))
    here = local.replace(tzinfo=zone, fold=1)
    # People write CET all year round, meaning the clock on the wall.
    if here.dst() and stated.utcoffset(None) == here.replace(month=1, day=1).utcoffset():
        raise Refused(
            _(
                "Summer time applied on that day, so this could be %(one)s or %(other)s. Type the one you mean."
            )
            % {"one": _with_offset(here), "other": _with_offset(local.replace(tzinfo=stated))}
        )
    return stated


def _localise(local: datetime, zone: ZoneInfo) -> datetime:
    earlier, later = local.replace(tzinfo=zone, fold=0), local.replace(tzinfo=zone, fold=1)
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

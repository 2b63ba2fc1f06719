"""A day and a time on the market's clock: as a case holds it, and as people type it."""

import datetime as dt
import re
from typing import Annotated, TypeAlias
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STORED = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})[ T]([0-9]{2}):([0-5][0-9])(?::00)?")
# No date with slashes: 06/07 is June in one country and July in the next.
_DATES = (
    r"(?P<year>\d{4})-(?P<month>\d\d?)-(?P<day>\d\d?)(?!\d)",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4}|\d\d(?![\d:]))?",
    r"(?P<day>\d\d?) (?P<month>[a-z]{3})[a-z]*(?: (?P<year>20\d\d))?",
)
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::00)?)?(?:(?<=:\d\d) ?(?P<zone>z|utc|\+\d\d:\d\d))?", re.ASCII
)


def time_of(moment: str) -> dt.datetime:
    """Raises `ValueError`. 24:00 is the next day's start."""
    match = _STORED.fullmatch(moment)
    if not match or (int(match[2]), int(match[3])) > (24, 0) or not "1980" <= match[1] < "2201":
        raise ValueError(moment)
    return dt.datetime.fromisoformat(match[1]) + dt.timedelta(hours=int(match[2]), minutes=int(match[3]))


def _moment(value: object) -> str:
    try:
        time_of(str(value))
    except ValueError:
        raise ValueError("must be a day and a time, such as 2026-06-15 08:00") from None
    return str(value).replace("T", " ")[:16]


Moment: TypeAlias = Annotated[str, BeforeValidator(_moment)]


def typed_moment(text: str, day: dt.date, timezone: str, *, after: dt.datetime | None = None) -> str:
    """What was typed, in full. Text that cannot be read comes back as it is, for the checks to name.

    A time alone is on `day`, or the first such time `after` a start. A day alone is its 00:00, or after a
    start its 24:00. A time in UTC or with an offset is put on the market's clock.
    """
    try:
        date, rest = _date_and_rest(text.strip().lower(), day)
        if date and not rest:
            return _moment(f"{date} {'24:00' if after else '00:00'}")
        if not (time := _TIME.fullmatch(rest)):
            return text
        clock = f"{int(time['hour']):02}:{time['minute'] or '00'}"
        first = date or (after.date() if after else day)
        moment = _on_market_clock(f"{first} {clock}", time["zone"], timezone)
        if after and not date and time_of(moment) <= after:
            moment = _on_market_clock(f"{first + dt.timedelta(days=1)} {clock}", time["zone"], timezone)
        return _moment(moment)
    except ValueError:
        return text


def _date_and_rest(text: str, near: dt.date) -> tuple[dt.date | None, str]:
    for pattern in _DATES:
        if match := re.match(pattern, text, re.ASCII):
            month = int(match["month"]) if match["month"].isdigit() else _MONTHS.index(match["month"]) + 1
            year = int(match["year"] or near.year + round((near.month - month) / 12))
            date = dt.date(year + 2000 * (year < 100), month, int(match["day"]))
            return date, text[match.end() :].lstrip(" ,t")
    return None, text


def _on_market_clock(moment: str, zone: str | None, timezone: str) -> str:
    if not zone:
        return moment
    offset = zone if zone.startswith("+") else "+00:00"
    instant = dt.datetime.fromisoformat(time_of(moment).isoformat() + offset)
    return f"{instant.astimezone(ZoneInfo(timezone)):%Y-%m-%d %H:%M}"

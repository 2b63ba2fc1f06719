"""One cell as a date, a time, a range of times or a period's number."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from vppdesk.readers import words
from vppdesk.readers.cells.months import month_number
from vppdesk.readers.cells.zones import is_zone_label

Readings: TypeAlias = tuple[int, int, int]
"""A date in days since 1970, read day first, month first and year first; 0 where that is no date."""

ORDERS = ("dmy", "mdy", "ymd")
EPOCH = dt.date(1970, 1, 1)
DAY = 1440


class Stamp(NamedTuple):
    date: Readings | None = None
    minute: int | None = None
    """Since midnight, up to 24:00."""
    length: int | None = None
    """In minutes, if the cell is a range."""
    zone: str = ""
    run: int = 0
    """In a doubled hour, 1 for a mark such as "a", and 2 for one that only the second run bears."""


_NAME = r"[^\W\d_]{3,12}"
DATE = re.compile(
    r"(?<!\d)(?<!\d:)(?:\d{4} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?(?:[日일]|\.(?= |$))?"
    r"|\d\d?(?:-\d\d?-|/\d\d?/|\. ?\d\d?\. ?)(?:\d{4}|\d\d(?!:))\.?"
    rf"|\d\d?(?:st|nd|rd|th)?[-./ ]{{0,2}}(?:de )?{_NAME}[-.,/ ]{{0,2}}(?:de )?(?:\d{{4}}\.?|\d\d(?!:))"
    rf"|{_NAME}\.?[- ]\d\d?(?:st|nd|rd|th)?,?[- ]\d{{4}}"
    rf"|\d{{4}}(?:-|\. | m\. ){_NAME}\.?[- ]\d\d?(?:\.| d\.)?|(?:19|20)\d{{6}})(?!\d)"
)
_WEEKDAY = re.compile(r"[^\W\d_]{2,12}\.?,? |'")
_TIME = (
    r"(\d\d?)([abAB])?(?:[:.h时時](\d\d)分?(?:[:.](\d\d)(?:[.,]\d+)?)?)?"
    r" ?([AaPp]\.? ?[Mm]\.?)? ?(?:Uhr|h\b|[时時시点])?([abABxX*](?![A-Za-z])|\(?DST\)?)?"
)
_ZONE = (
    r" ?[(\[]?(Z|[A-Z]{2,5}(?:/[A-Z]{3,4})?|[A-Z][a-z]+/[\w/]+|"
    r"(?:UTC|GMT)?%s\d\d?(?::?\d\d)?)?[)\]]?(?:\[[\w/]+\])?"
)
_UNTIL = r" ?(?:[-–—~～〜→/]|->|to|bis|à) ?"
_POINT = re.compile(_TIME + _ZONE % "[-+]")
_RANGE = re.compile(_TIME + _ZONE % "[+]" + _UNTIL + _TIME + _ZONE % "[+]")
_OFFSET_RANGE = re.compile(_TIME + _ZONE % "[-+]" + _UNTIL + _TIME + _ZONE % "[-+]")
_TIME_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?(?: [AP]M)?),? (.{6,})")
_YEAR_LAST = re.compile(r"\w{3} ([A-Z][a-z]{2}) +(\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})")
_PRODUCT = re.compile(r"[A-Za-z][A-Za-z_ ]*(\d\d)[_-](\d\d)")
_PERIOD = re.compile(
    r"([^\W\d_]*)[ _.-]?(\d{1,3})(?:\.0)?(?:([abAB]?)[ _]?Q([1-4]))? ?([abABxX*]?)([^\W\d_]*)\.?"
)
_QUARTER_PRODUCT = re.compile(r"(?:POS|NEG|NEGPOS)_(\d{3})")
_DOTTED_TIME = re.compile(r" +\d\d?\.\d\d\.00")
"""After a date, 01.15.00 is a time, not a second date."""
_HALVES_OF_DAY = {"오전": "AM", "上午": "AM", "午前": "AM", "오후": "PM", "下午": "PM", "午後": "PM"}
_DURATION = re.compile(r"P(?:(\d{1,3})D)?(?:T(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?)?")
_LONGEST = 110


def parse_stamp(text: str, minus_is_offset: bool = True) -> Stamp | None:
    """In "2026-06-15 00:00-05:00", only the rest of the column tells an offset from a range."""
    if len(text) > _LONGEST:
        return None
    found = DATE.match(text)
    if not (found and readings(found[0])) and (weekday := _WEEKDAY.match(text)):
        found = DATE.match(text, weekday.end())
    if not found and (reordered := _date_first(text)):
        return parse_stamp(reordered)
    if not found or not (date := readings(found[0])):
        return _clock(text, False) if re.search(r"\d[abAB]?[-:–~_h\s]|[AaPp]\.?[Mm]", text) else None
    rest = text[found.end() :]
    if (
        len(rest) > 8
        and not _DOTTED_TIME.fullmatch(rest)
        and (second := DATE.search(rest, 1))
        and readings(second[0])
    ):
        if second.start() <= 4 and second.end() == len(rest):
            return Stamp(date) if second[0] == found[0] else None
        rest, minus_is_offset = f"{rest[: second.start()]}{rest[second.end() :].lstrip('T ,')}", False
    if not rest:
        return Stamp(date)
    time = _time_after_date(rest, minus_is_offset)
    if (
        time and time.minute == DAY and "23:59:" in rest
    ):  # A midnight that a spreadsheet's sums fell short of.
        dmy, mdy, ymd = (days and days + 1 for days in date)
        return Stamp((dmy, mdy, ymd), 0, *time[2:])
    return Stamp(date, *time[1:]) if time else None


def _date_first(text: str) -> str | None:
    """From "13:00 15/06/2026", or "Mon Jun 15 13:00:00 CEST 2026"."""
    if (found := _TIME_FIRST.fullmatch(text)) and DATE.fullmatch(found[2]):
        return f"{found[2]} {found[1]}"
    found = _YEAR_LAST.fullmatch(text)
    return f"{found[1]} {found[2]} {found[4]} {found[3]}" if found else None


@lru_cache(maxsize=8192)
def _time_after_date(rest: str, minus_is_offset: bool) -> Stamp | None:
    rest = re.sub(r"(?<=[-+]\d{4}) \(.*\)$", "", rest)  # JavaScript adds the zone's name, in any language.
    rest = re.sub(r"^[T\s,:_-]+(?:klo?\.? |at |[rгр]\.,? |(?:HE?|Q) ?(?=\d))?", "", rest)
    if half := _HALVES_OF_DAY.get(rest[:2]):
        rest = f"{rest[2:].strip()} {half}"
    if re.fullmatch(r"\(?[^\W\d_]+\.?\)?", rest):
        return Stamp()  # The day of the week.
    rest = re.sub(
        r"^(\d\d)(\d\d)(\d\d)?(?=$|Z|[-+])", lambda time: ":".join(filter(None, time.groups())), rest
    )
    return _clock(rest, True, minus_is_offset)


@lru_cache(maxsize=8192)
def _clock(text: str, bare_hour: bool, minus_is_offset: bool = False) -> Stamp | None:
    text = " ".join(text.split())
    point = _POINT.fullmatch(text)
    span = _RANGE.fullmatch(text) or (None if point else _OFFSET_RANGE.fullmatch(text))
    if span and not (point and minus_is_offset):
        start, end = _moment(*span.groups()[:7]), _moment(*span.groups()[7:])
        if not (start and end) or start.minute is None or end.minute is None:
            return None
        minute = start.minute - (start.minute % 5 == 1)  # As in 00:01–01:00.
        length = length_between(minute, end.minute)
        # A zone after the end holds for the start too, unless the clock changes between them.
        is_shared = 0 < length <= 60 or end.zone in ("UTC", "GMT", "Z")
        return start._replace(minute=minute, length=length, zone=start.zone or end.zone * is_shared)
    if point and (bare_hour or point[3] or point[5]):
        return _moment(*point.groups())
    if (product := _PRODUCT.fullmatch(text)) and int(product[1]) < int(product[2]) <= 24:
        return Stamp(None, int(product[1]) * 60, (int(product[2]) - int(product[1])) * 60)
    return None


def parse_duration(text: str) -> dt.timedelta | None:
    """From ISO 8601, as PT15M. Months and years have no one length."""
    if not (found := _DURATION.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)


def length_between(start: int, end: int) -> int:
    """From two times of day. An end such as 00:59 names the last minute, not the first one after."""
    length = DAY if end - start == DAY else (end - start) % DAY
    return length + 1 if length % 5 == 4 else length


def _moment(*parts: str | None) -> Stamp | None:
    hours, letter, minutes, seconds, half, suffix, zone = (part or "" for part in parts)
    hour, minute = int(hours), int(minutes or 0)
    if minute > 59 or (half and hour > 12) or (zone and not is_zone_label(zone)):
        return None
    if half:
        hour = hour % 12 + 12 * (half[0] in "Pp")
    total = hour * 60 + minute + (int(seconds or 0) >= 30)
    return Stamp(None, total, None, zone, _run(letter or suffix)) if total <= DAY else None


def _run(mark: str) -> int:
    return 0 if not mark else 1 if mark in "aA" else 2


@lru_cache(maxsize=8192)
def parse_period(text: str) -> tuple[int, int] | None:
    """A period's number and its run, from "7", "HE 07", "3b", "02X", "H2Q3" or "Hour 3B Q1"."""
    if product := _QUARTER_PRODUCT.fullmatch(text):
        return int(product[1]), 0
    found = (
        _PERIOD.fullmatch(re.sub("(?i)^hour ending", "HE", text.removeprefix("第")))
        if len(text) < 20
        else None
    )
    if not found or not all(
        words.HOUR.include(word) or words.PERIOD.include(word) for word in found.group(1, 6) if word
    ):
        return None
    number = (int(found[2]) - 1) * 4 + int(found[4]) if found[4] else int(found[2])
    return (number, _run(found[3] or found[5])) if 0 <= number <= 300 else None


@lru_cache(maxsize=8192)
def readings(text: str) -> Readings | None:
    """Every way to read a text that `DATE` matches."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        numbers = [text[:4], text[4:6], text[6:]]
    if len(numbers) == 2:
        # Croatian closes the year with a dot, and unlike Polish it puts one after the day.
        is_croatian = bool(re.search(r"\d\. (listopada|.*\d{4}\.$)", text))
        month = max((month_number(name, is_croatian) for name in re.findall(_NAME, text)), default=0)
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        numbers = [year, str(month), day]
    elif len(numbers[0]) < 4:
        first, second, last = numbers
        year_first = _days(first, second, last) if len(first) == len(last) == 2 else 0
        found = (_days(last, second, first), _days(last, first, second), year_first)
        return found if any(found) else None
    days = _days(*numbers)
    return (days, days, days) if days else None


def _days(year: str, month: str, day: str) -> int:
    full_year = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 80 else 1900)
    try:
        return day_number(dt.date(full_year, int(month), int(day))) if 1980 <= full_year <= 2200 else 0
    except ValueError:
        return 0


def clock_of(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def day_number(day: dt.date) -> int:
    return (day - EPOCH).days


def date_of(number: int) -> dt.date:
    return EPOCH + dt.timedelta(days=int(number))

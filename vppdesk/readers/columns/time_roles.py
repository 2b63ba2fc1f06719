"""Which columns tell the time, and which part of it."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, TypeAlias

from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import Cell, text_of
from vppdesk.readers.cells.stamps import DAY, Stamp, clock_of, parse_period, parse_stamp
from vppdesk.readers.cells.table import RawColumn, RawTable
from vppdesk.readers.cells.units import find_unit
from vppdesk.readers.cells.zones import is_zone_label
from vppdesk.readers.layout.prefixes import without_prefix

Role: TypeAlias = Literal["stamp", "date", "clock", "period", "counter", "minute", "zone", "repeat"]
"""A counter is a column that runs 1, 2, 3 … under a heading that does not call it a period."""

_SERIAL_OF_1970 = 25569
_ALSO_PLACES = frozenset(["WEST", "EST", "CT", "ET", "Z", "WET", "IST"])
_PART = re.compile(r"[^\W_]+([.,]0)?")
_YEAR_AND_MONTH = re.compile(r"^(?:(20\d\d)[-/.]?([01]\d)|([01]?\d)[-/.](20\d\d))$")
_YES = ("y", "yes", "true", "1", "x", "b", "j", "ja")
_NO = ("n", "no", "false", "0", "a", "nein")


@dataclass(frozen=True)
class TimeField:
    role: Role
    field: RawColumn
    """Its cells are text, with serials and the like written out."""
    parts: tuple[str, ...] = ()
    """The names of the file's columns that it is made of, if there are several."""

    def stamps(self) -> list[Stamp | None]:
        texts = set(map(str, self.field.cells))
        tails = [tail for tail in {text[-6:] for text in texts} if re.fullmatch(r"-\d\d:\d\d", tail)]
        parsed = {text: parse_stamp(text, len(tails) <= 2) for text in texts}
        return [parsed[str(cell)] for cell in self.field.cells]

    def periods(self) -> list[tuple[int, int] | None]:
        parsed = {cell: parse_period(text_of(cell)) for cell in set(self.field.cells)}
        return [parsed[cell] for cell in self.field.cells]

    def says_yes(self) -> list[bool]:
        return [text_of(cell).lower() in _YES for cell in self.field.cells]


def time_fields(table: RawTable) -> list[TimeField]:
    date = _date_in_parts(table)
    others = [field for field in table.fields if not (date and field.name in date.parts)]
    found = (_time_field(field, field is table.fields[0] and len(table.fields) > 1) for field in others)
    return [time for time in (date, *found) if time]


def mostly(cells: Sequence[Cell], holds: Callable[[str], object]) -> bool:
    return sum(bool(holds(text_of(cell))) for cell in cells) * 2 > len(cells)


def _time_field(field: RawColumn, is_first: bool) -> TimeField | None:
    sample, heading = field.sample(), field.heading
    if not sample or field.is_label:
        return None
    if zones := _zones_spelled_otherwise(field):
        return TimeField("zone", replace(field, cells=zones))
    is_named = find_unit(heading).kind == "unknown" and len(words.words_of(heading)) <= 6
    names_time = is_named and any(
        kind.occur_in(heading) for kind in (words.TIME, words.HOUR, words.PERIOD, words.START, words.END)
    )
    if names_time or is_first:  # Under a merged date, "Total" and "Mean" would outvote it.
        sample = [cell for cell in sample if re.search(r"\d", text_of(cell))] or sample
    if mostly(sample, is_number) and (written := _written_out(field, names_time, is_first)):
        field = replace(field, cells=written)
        sample = field.sample()
    if mostly(sample, parse_stamp) and (names_time or not mostly(sample, is_number) or _are_dates(sample)):
        stamps = [stamp for cell in sample if (stamp := parse_stamp(text_of(cell)))]
        has_time = any(stamp.minute or 0 < (stamp.length or 0) < DAY for stamp in stamps)
        role: Role = "clock" if not any(stamp.date for stamp in stamps) else "stamp" if has_time else "date"
        return TimeField(role, replace(field, cells=list(map(text_of, field.cells))))
    if mostly(sample, lambda text: is_zone_label(text) and not re.fullmatch(r"[-+]?\d+", text)):
        names_clock = re.search("(?i)time.?zone|zeitzone|tz|offset|utc", heading)
        return TimeField("zone", field) if names_clock or not _ALSO_PLACES.issuperset(sample) else None
    if words.REPEATED.occur_in(heading) and mostly(sample, lambda text: text.lower() in _YES + _NO):
        return TimeField("repeat", field)
    if is_named and mostly(sample, parse_period):
        counted = _counting_role(field, names_time)
        return TimeField(counted, field) if counted else None
    if not mostly(sample, is_number) and (labels := without_prefix(field.cells)):
        return TimeField("clock" if ":" in max(labels) else "period", replace(field, cells=labels))
    return None


def _zones_spelled_otherwise(field: RawColumn) -> list[str] | None:
    """An offset in plain hours, or "utc" in small letters, under a heading that says what they are."""
    sample = list(map(text_of, field.sample()))
    if re.search("(?i)(utc|gmt|tz|zone).?offset", field.heading) and all(
        re.fullmatch(r"[-+]?(0?\d|1[0-4])([.,]0)?", text) for text in sample
    ):
        return [re.sub(r"^(?=\d)", "+", _whole(text_of(cell))) for cell in field.cells]
    if re.search("(?i)zone|tz", field.heading) and set(sample) <= {"utc", "gmt", "cet", "cest"}:
        return [text_of(cell).upper() for cell in field.cells]
    return None


def _are_dates(cells: Sequence[Cell]) -> bool:
    """A volume of 20240501 kWh happens, but not in every row."""
    return all(parse_stamp(text_of(cell)) for cell in cells if is_number(cell))


def _counting_role(field: RawColumn, names_time: bool) -> Role | None:
    numbers = [period[0] for cell in field.cells[:3000] if (period := parse_period(text_of(cell)))]
    if not numbers:
        return None
    if (
        words.MINUTE.occur_in(field.heading)
        and max(numbers) <= 60
        and all(number % 5 == 0 for number in numbers)
    ):
        return "minute"
    distinct = len(set(numbers))
    is_dense = distinct >= 0.8 * (max(numbers) - min(numbers) + 1)
    if (
        words.HOUR.occur_in(field.heading)
        or words.PERIOD.occur_in(field.heading)
        or not mostly(field.sample(), is_number)
    ):
        is_plain = len(field.heading) > 2 and len(words.words_of(field.heading)) == 1
        return "period" if is_dense or is_plain else None
    moves = [abs(later - earlier) for earlier, later in pairwise(numbers) if later != earlier]
    if is_dense and distinct >= 20 and min(numbers) <= 1 and moves.count(1) >= 0.8 * len(moves):
        return "period" if names_time else "counter"
    return None


def _written_out(field: RawColumn, names_time: bool, is_first: bool) -> list[str] | None:
    """Times that stand as plain numbers: Excel serials, Unix times, 2026061514, 1430 and 14.30."""
    texts = [text for cell in field.sample() if is_number(text := text_of(cell))]
    if not (names_time or is_first):
        return None
    for fits, write, needs_name in _NUMBERED:
        if all(fits.fullmatch(text) for text in texts) and (names_time or not needs_name):
            if write is _serial and not (names_time or _creeps(texts)):
                continue
            if needs_name and not _are_clock_times([write(text) for text in texts]):
                continue
            written = {
                cell: write(text) if fits.fullmatch(text := text_of(cell)) else text
                for cell in set(field.cells)
            }
            return [written[cell] for cell in field.cells]
    return None


def _creeps(texts: list[str]) -> bool:
    """A serial moves by a day at most from row to row, which a load of 45,000 MW does not."""
    values = [float(text.replace(",", ".")) for text in texts[:30]]
    return all(abs(later - earlier) <= 1 for earlier, later in pairwise(values))


def _are_clock_times(texts: list[str]) -> bool:
    minutes = {stamp.minute if (stamp := parse_stamp(text)) else None for text in texts}
    return (
        all(minute is not None and minute % 5 == 0 for minute in minutes)
        and len(minutes) > 2
        and max(filter(None, minutes)) >= 180
    )


def _written(minutes: float) -> str:
    return f"{dt.datetime(1970, 1, 1) + dt.timedelta(minutes=round(minutes)):%Y-%m-%d %H:%M}"


def _serial(text: str) -> str:
    minutes = (float(text.replace(",", ".")) - _SERIAL_OF_1970) * DAY
    # Saved with three decimals, a serial is up to 43 seconds off.
    return _written(round(minutes / 5) * 5 if abs(minutes - round(minutes / 5) * 5) < 0.75 else minutes)


_NUMBERED: tuple[tuple[re.Pattern[str], Callable[[str], str], bool], ...] = (
    (
        re.compile(r"(19[89]|20\d)\d[01]\d[0-3]\d[0-2]\d(\d\d){0,2}"),
        lambda text: f"{text[:8]} {text[8:]}",
        False,
    ),
    (re.compile(r"[12]\d{8}0(000)?"), lambda text: _written(int(text[:10]) / 60) + "Z", False),
    (re.compile(r"[3-6]\d{4}([.,]\d{1,20})?"), _serial, False),
    (re.compile(r"[0-2]?\d\.[0-5][05]"), lambda text: text.replace(".", ":"), True),
    (
        re.compile(r"0([.,]\d{1,20})?|1([.,]0+)?"),
        lambda text: clock_of(float(text.replace(",", ".")) * DAY),
        True,
    ),
    (re.compile(r"\d{0,3}[05]"), lambda text: f"{int(text) // 100}:{int(text) % 100:02}", True),
)


def _whole(text: str) -> str:
    return text.removesuffix(".0").removesuffix(",0")


def _part_named(table: RawTable, kind: words.Words) -> RawColumn | None:
    named = (field for field in table.fields if kind.include(field.name) and not field.is_label)
    return next((field for field in named if mostly(field.sample(), _PART.fullmatch)), None)


def _holds_months(field: RawColumn) -> bool:
    return words.MONTH.occur_in(field.name) and mostly(field.sample(), _YEAR_AND_MONTH.fullmatch)


def _date_in_parts(table: RawTable) -> TimeField | None:
    """A year, a month and a day in a column each, or the day beside a month such as 202506."""
    year, month, day = (_part_named(table, kind) for kind in (words.YEAR, words.MONTH, words.DAY))
    if not day:
        return None
    if year and month:
        parts = [year, month, day]
        months = [
            f"{_whole(text_of(y))}-{_whole(text_of(m))}" for y, m in zip(year.cells, month.cells, strict=True)
        ]
    elif month := next(filter(_holds_months, table.fields), None):
        parts = [month, day]
        months = [_YEAR_AND_MONTH.sub(r"\1\4-\2\3", text_of(cell)) for cell in month.cells]
    else:
        return None
    cells = [f"{start}-{_whole(text_of(cell))}" for start, cell in zip(months, day.cells, strict=True)]
    names = tuple(part.name for part in parts)
    return TimeField("date", RawColumn(", ".join(names), (), cells), names)

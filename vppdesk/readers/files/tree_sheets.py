"""The series in a tree from XML or JSON, as sheets: a row for each record, and a column for each key."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import Cell, Key, RawSheet, text_of
from vppdesk.readers.cells.stamps import clock_of, parse_period, parse_stamp
from vppdesk.readers.files.tree_records import KeyPath, Records, holds_times, records_in

_OFFSET_SECONDS = re.compile(r"(?i)utc.?offset.?seconds")
_ZONE = re.compile(r"(?i)time.?zone|tz|utc.?offset")
_MESSAGE = words.Words("text message reason error detail")


def sheets_in(tree: Any, found: dict[str, str]) -> list[RawSheet]:
    """The longest first. Raises `InputError` with the service's own message, if it sent one instead."""
    lists, cells = records_in(tree)
    series = _series_among([_Table(records) for records in lists])
    if not series:
        said = [text_of(cell) for path, cell in cells.items() if path and _MESSAGE.occur_in(path[-1])]
        quoted = f" It says: {max(said, key=len)[:300]}" if said else ""
        raise InputError(f"It holds no list of numbers.{quoted}")
    names = _shortest_names(table.path for table in series)
    return [table.sheet(names[table.path] * (len(series) > 1), found) for table in series]


def _series_among(tables: list["_Table"]) -> list["_Table"]:
    """Not the lists that only hold other series, nor those without times beside those with them."""
    tables = [table for table in tables if table.has_numbers]
    holders = {
        table.path[:length]
        for table in tables
        if table.times and table.has_times
        for length in range(len(table.path))
    }
    timed = [table for table in tables if table.has_times and table.path not in holders]
    return sorted(timed or tables, key=lambda table: -table.length)


class _Table:
    """Of a list's columns, `times` are its own times, and `dates` those that it takes from around it."""

    def __init__(self, records: Records) -> None:
        self.path, self.own, self.outer = _, own, outer = records
        self.length = max(map(len, own.values()), default=0)
        self.times = [key for key, cells in own.items() if holds_times(cells) or _counts_time(key, cells)]
        self.has_numbers = any(any(map(is_number, own[key])) for key in own if key not in self.times)
        is_dated = any(_is_dated(own[key]) for key in self.times)
        self.dates = [] if is_dated else self._nearest_times()
        self.has_times = self.length > 1 and bool(
            self.times or any(len(set(outer[key])) > 1 for key in self.dates)
        )

    def _nearest_times(self) -> list[KeyPath]:
        times = [
            key
            for key, cells in self.outer.items()
            if holds_times(cells) and not words.ISSUED.occur_in(key[-1])
        ]
        return [key for key in times if len(key) == max(map(len, times))]

    def sheet(self, name: str, found: dict[str, str]) -> RawSheet:
        """Of the values around the records, only their date and their clock say more than a label does."""
        clock = self._clock()
        columns = self.outer | self.own | clock
        telling = dict.fromkeys([*self.dates, *self.times, *self.own, *clock])
        names = _shortest_names(telling)
        names |= _shortest_names((key for key in self.outer if key not in telling), taken=names.values())
        keys = tuple(
            Key(
                path=key,
                heading=max(name, ".".join(key[len(self.path) :]) if key in self.own else "", key=len),
                is_label=key not in telling,
            )
            for key, name in names.items()
        )
        rows = map(list, zip(*(columns[key] for key in names), strict=True))
        return RawSheet(name, [list(names.values()), *rows], found, keys)

    def _clock(self) -> dict[KeyPath, list[Cell]]:
        """An offset goes before a zone's name: Open-Meteo keeps to it even across a clock change."""
        for key, cells in self.outer.items():
            if key and _OFFSET_SECONDS.fullmatch(key[-1]):
                return {key: [_offset(cell) for cell in cells]}
        zones = (key for key in self.outer if key and _ZONE.fullmatch(key[-1]))
        return next(({key: self.outer[key]} for key in zones if not is_number(self.outer[key][0])), {})


def _is_dated(cells: list[Cell]) -> bool:
    stamp = parse_stamp(next((text_of(cell) for cell in cells if cell != ""), ""))
    return bool(stamp.date) if stamp else holds_times(cells)


def _counts_time(key: KeyPath, cells: list[Cell]) -> bool:
    name = key[-1] if key else ""
    is_named = words.HOUR.occur_in(name) or words.PERIOD.occur_in(name)
    return is_named and len(set(cells[:30])) > 1 and all(parse_period(text_of(cell)) for cell in cells[:30])


def _offset(seconds: Cell) -> str:
    if not re.fullmatch(r"-?\d{1,5}", text := text_of(seconds)):
        return text
    return ("-" if int(text) < 0 else "+") + clock_of(abs(int(text)) / 60)


def _shortest_names(paths: Iterable[KeyPath], taken: Iterable[str] = ()) -> dict[KeyPath, str]:
    """Each path's last key, with as many before it as tell it from the others."""
    ends = {}
    for path in paths:
        keys = path or ("value",)
        ends[path] = [".".join(keys[-length:]) for length in range(1, len(keys) + 1)]
    uses = Counter([*taken, *(end for own in ends.values() for end in own)])
    names, given = {}, Counter(taken)
    for path, own in ends.items():
        name = next((end for end in own if uses[end] == 1), own[-1])
        given[name] += 1
        names[path] = name if given[name] == 1 else f"{name} ({given[name]})"
    return names

"""The lists in a tree from XML or JSON, each as columns, whichever way the tree arranges them."""

import contextlib
import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import Cell, check_cell_count, text_of
from vppdesk.readers.cells.stamps import parse_duration, parse_stamp
from vppdesk.readers.files.trees import OWN

KeyPath: TypeAlias = tuple[str, ...]
Cells: TypeAlias = dict[KeyPath, Cell]
Lists: TypeAlias = dict[KeyPath, list[Any]]

_MOST_LISTS = 2000
_UNIX_TIME = re.compile(r"[12]\d{9}(\d{2,4})?")
_HEADINGS = ("columns", "fields", "headers", "header")


class Records(NamedTuple):
    """One list's columns: the records' own, and those of the single values around the list."""

    path: KeyPath
    own: dict[KeyPath, list[Cell]]
    outer: dict[KeyPath, list[Cell]]


def records_in(tree: Any) -> tuple[list[Records], Cells]:
    """Every list, and the single values that stand in none."""
    walk = _Walk()
    cells = walk.record(tree, (), {}, {})
    return list(walk.found()), cells


class _Walk:
    """Gathers each list's records, with the single values that stand around the list."""

    def __init__(self) -> None:
        self._rows: dict[KeyPath, list[tuple[Cells, Cells]]] = defaultdict(list)
        self._cells = 0

    def found(self) -> Iterator[Records]:
        self._cells = 0
        for path, rows in self._rows.items():
            own = dict.fromkeys(key for cells, _ in rows for key in cells)
            shared = {id(around): around for _, around in rows}.values()
            outer = dict.fromkeys(key for cells in shared for key in cells if key not in own)
            self._count(len(rows) * (len(own) + len(outer)))
            yield Records(
                path[: path.index(OWN)] if OWN in path else path,
                {key: [cells.get(key, "") for cells, _ in rows] for key in own},
                {key: [cells.get(key, "") for _, cells in rows] for key in outer},
            )

    def record(self, node: Any, path: KeyPath, around: Cells, axes: Lists) -> Cells:
        """Its single values. `axes` are the lists of times further out."""
        cells, lists = _parts(node, path)
        if not lists:
            return cells
        if len(lists) + len(self._rows) > _MOST_LISTS:
            raise InputError(f"It holds more than the limit of {_MOST_LISTS} different lists.")
        lists = dict(column for place in lists for column in _as_columns(place, lists))
        plain = {place: items for place, items in lists.items() if not _holds_records(items)}
        axes = axes | {place: items for place, items in plain.items() if holds_times(map(_cell, items))}
        scopes = {place[:length] for place in lists for length in range(len(place) + 1)}

        def seen_from(place: KeyPath) -> Cells:
            """Not what belongs to a neighbouring list. A key that holds keys is a label too."""
            self._count(len(around) + len(cells))
            near = {key: cell for key, cell in cells.items() if _is_within(place, key, scopes)}
            return around | near | {place[:at]: place[at] for at in range(len(path) + 1, len(place))}

        groups: dict[tuple[KeyPath, int], Lists] = defaultdict(dict)
        for place, items in lists.items():
            if place in plain:
                groups[place[:-1], len(items)][place] = items
                continue
            outer = seen_from(place)
            self._rows[place] += [(self.record(item, place, outer, axes), outer) for item in items]
        for (place, length), columns in groups.items():
            outer = seen_from(place)
            is_timed = bool(columns.keys() & axes.keys())
            times = {} if is_timed else _times_for(columns, length, axes) or _counted_on(place, length, outer)
            columns = times | columns
            rows = zip(*(map(_cell, items) for items in columns.values()), strict=True)
            name = (*place, OWN) if is_timed or times else (*place, OWN, str(length))
            self._rows[name] += [(dict(zip(columns, row, strict=True)), outer) for row in rows]
        return cells

    def _count(self, cells: int) -> None:
        self._cells += cells
        check_cell_count(self._cells)


def _parts(node: Any, path: KeyPath) -> tuple[Cells, Lists]:
    """A record's single values and its lists, however deep in its dicts they stand."""
    cells: Cells = {}
    lists: Lists = {}

    def add(node: Any, path: KeyPath) -> None:
        node = _listed(node) if isinstance(node, dict) else node
        if isinstance(node, dict):
            for key, child in node.items():
                add(child, (*path, _text(key)) if key != OWN else path)
        elif not isinstance(node, list):
            cells[path] = _cell(node)
        elif _is_note(node) and not (path and path[-1] in _HEADINGS):
            add(node[0], path)
        elif node:
            lists[path] = node

    add(node, path)
    return cells, lists


def _listed(node: dict[str, Any]) -> Any:
    """A dict whose keys are times, or count its values, is a list."""
    if not next(iter(node), "")[:1].isdigit():
        return node
    if all(map(is_time, node)):
        return [
            {"time": key} | (item if isinstance(item, dict) else {OWN: item}) for key, item in node.items()
        ]
    counts = any(list(node) == [str(at + first) for at in range(len(node))] for first in (0, 1))
    return list(node.values()) if counts and len(node) > 12 else node


def _is_note(items: list[Any]) -> bool:
    """A list that only holds a name: `["SE3"]`, or `[{"id": 23, "name": "€/MWh"}]`."""
    item = items[0] if len(items) == 1 else None
    if isinstance(item, dict):
        return item.keys() in ({"name"}, {"id", "name"})
    return isinstance(item, str) and not _is_value(item)


def _as_columns(place: KeyPath, lists: Lists) -> list[tuple[KeyPath, list[Any]]]:
    """A list of rows becomes a list for each column. Its headings stand beside it, or in its first row."""
    rows = lists[place]
    if not all(isinstance(row, list) for row in rows):
        return [(place, rows)]
    names = next((lists[key] for name in _HEADINGS if (key := (*place[:-1], name)) in lists), [])
    names = [name.get("name") if isinstance(name, dict) else name for name in names]
    if not names and all(isinstance(cell, str) and not _is_value(cell) for cell in rows[0]):
        names, *rows = rows
    check_cell_count(len(rows) * max(map(len, rows), default=0))
    columns = [list(column) for column in zip_longest(*rows)]
    if len(names) != len(columns) or len(set(map(str, names))) != len(names):
        is_timed = bool(columns) and holds_times(map(_cell, columns[0]))
        name, count = place[-1] if place else "value", len(columns) - is_timed
        names = ["time"] * is_timed + [f"{name} {at + 1}" if count > 1 else name for at in range(count)]
        return [((*place, name), column) for name, column in zip(names, columns, strict=True)]
    return [((*place, _text(str(name))), column) for name, column in zip(names, columns, strict=True)]


def _times_for(columns: Lists, length: int, axes: Lists) -> Lists:
    """Lists of values without their own times take the nearest list of times that is as long."""
    first = next(iter(columns))
    near = {place: times for place, times in axes.items() if first[: len(place) - 1] == place[:-1]}
    fitting = {place: times for place, times in (near or axes).items() if len(times) == length}
    for place, times in near.items() if not fitting and length > 12 else ():
        if any(is_number(_cell(item)) for item in columns[first]):
            values, stamps = counted(length, "value"), counted(len(times), "time")
            raise InputError(f"'{first[-1]}' has {values}, but '{place[-1]}' has {stamps}.")
    return fitting


def _counted_on(place: KeyPath, length: int, outer: Cells) -> Lists:
    """The times of bare values beside a start with its offset and a step such as PT15M."""
    starts = [text_of(cell) for key, cell in outer.items() if key and words.START.occur_in(key[-1])]
    steps = {step for cell in outer.values() if (step := parse_duration(text_of(cell)))}
    with contextlib.suppress(ValueError, OverflowError):
        if starts and len(steps) == 1 and (start := dt.datetime.fromisoformat(starts[-1])).tzinfo:
            return {(*place, "start"): [(start + at * min(steps)).isoformat() for at in range(length)]}
    return {}


def _is_within(place: KeyPath, key: KeyPath, scopes: set[KeyPath]) -> bool:
    """Whether the innermost dict that holds both `key` and some list also holds `place`."""
    scope = next(key[:length] for length in range(len(key), -1, -1) if key[:length] in scopes)
    return place[: len(scope)] == scope


def _holds_records(items: list[Any]) -> bool:
    return any(isinstance(item, dict | list) for item in items)


def holds_times(cells: Iterable[Cell]) -> bool:
    return is_time(next((text_of(cell) for cell in cells if cell != ""), ""))


def is_time(text: str) -> bool:
    return bool(_UNIX_TIME.fullmatch(text) or parse_stamp(text))


def _is_value(text: str) -> bool:
    return is_number(text) or is_time(text)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, bool):
        return str(value).upper()
    is_finite = isinstance(value, int | float) and abs(value) < 1e300 and math.isfinite(value)
    return float(value) if is_finite else ""


def _text(text: str) -> str:
    """JSON can spell half a character, which nothing can print or save."""
    return (text if text.isascii() else text.encode(errors="replace").decode()).strip()

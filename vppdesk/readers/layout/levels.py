"""Headings stacked in named levels, as a data frame writes them: region, variable, source, unit."""

import re
from collections.abc import Sequence
from itertools import takewhile

from vppdesk.readers.cells.sheet import Row, text_of
from vppdesk.readers.words import Words

_FEWEST_LEVELS = 3
"""Fewer are read as any other heading rows."""
_UNIT = Words("unit units einheit")
_REMARK = Words("source web url link description comment")


def with_levels_joined(rows: Sequence[Row]) -> Sequence[Row]:
    """The levels become a row of names and one of units. The row below them names only the time columns."""
    if len(rows) <= _FEWEST_LEVELS:
        return rows
    index = list(takewhile(bool, rows[-1]))
    if not index or any(rows[-1][len(index) :]):
        return rows
    levels = list(takewhile(lambda row: _is_level(row, len(index)), reversed(rows[:-1])))[::-1]
    naming = [
        row for row in levels if not (_UNIT.include(text_of(row[0])) or _REMARK.occur_in(text_of(row[0])))
    ]
    if len(levels) < _FEWEST_LEVELS or not naming:
        return rows
    names: Row = [*index]
    stack: list[str] = []
    for at in range(len(index), max(map(len, naming))):
        own = [text_of(row[at]) if at < len(row) else "" for row in naming]
        # A workbook merges the upper levels over the columns that share them.
        merged = next((level for level, text in enumerate(own) if text), 0)
        stack = stack[:merged] + own[merged:] if stack else own
        names.append(" ".join(filter(None, stack)))
    units = [[""] * len(index) + row[len(index) :] for row in levels if _UNIT.include(text_of(row[0]))]
    return [*rows[: -len(levels) - 1], [], names, *units]


def _is_level(row: Row, index_columns: int) -> bool:
    """A level's name is a word or two, and its row reaches the columns of values."""
    return any(row[index_columns:]) and bool(re.fullmatch(r"\w+( \w+)?", text_of(row[0])))

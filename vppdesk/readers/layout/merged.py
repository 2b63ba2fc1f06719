"""A time that is merged over the rows of several areas, and so stands only in the first."""

from dataclasses import replace
from itertools import pairwise

from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.table import RawColumn, RawTable


def with_merged_times_repeated(table: RawTable) -> RawTable:
    """Only where each time covers the same run of labels in the next column, so that none can be lost."""
    fields = list(table.fields)
    for at, (times, labels) in enumerate(pairwise(fields[:4])):
        if size := _rows_merged(times, labels):
            fields[at] = replace(
                times, cells=[times.cells[row - row % size] for row in range(len(times.cells))]
            )
    return replace(table, fields=tuple(fields))


def _rows_merged(times: RawColumn, labels: RawColumn) -> int | None:
    size = next((row for row, cell in enumerate(times.cells[:200]) if row and cell != ""), 1)
    if size == 1 or not any(kind.occur_in(times.name) for kind in (words.HOUR, words.PERIOD, words.TIME)):
        return None
    names = labels.cells[:size]
    is_regular = all(
        (time != "") == (row % size == 0) and label == names[row % size]
        for row, (time, label) in enumerate(zip(times.cells, labels.cells, strict=True))
    )
    return size if is_regular and len(set(names)) == size and not any(map(is_number, names)) else None

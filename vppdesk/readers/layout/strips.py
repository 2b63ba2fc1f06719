"""Reports that give each series three rows: its name, its times and its values."""

from dataclasses import replace

from vppdesk.readers.cells.numbers import is_missing, is_number
from vppdesk.readers.cells.sheet import RawSheet, Row, filled, text_of
from vppdesk.readers.cells.stamps import parse_stamp

_FEWEST_TIMES = 12
_ROWS_TO_THE_FIRST = 60


def with_strips_as_rows(sheet: RawSheet) -> RawSheet:
    """Each name moves in front of its values, under one row of times. Lines keep their numbers."""
    rows = sheet.rows
    if not any(_is_strip(rows, at) for at in range(1, min(len(rows) - 1, _ROWS_TO_THE_FIRST))):
        return sheet
    strips = [at for at in range(1, len(rows) - 1) if _is_strip(rows, at)]
    if len(strips) < 2:
        return sheet
    tidied: list[Row] = [[] for _ in rows]
    group, times, free = "", None, 0
    for at in strips:
        *above, name = [row for row in rows[free:at] if filled(row)] or [[]]
        if above:  # Such as "Market;ROI-DA", which holds until the next one.
            group = _joined(above[-1][1:]) or _joined(above[-1])
        if rows[at] != times:
            times = rows[at]
            tidied[at] = ["Series", *times]
        tidied[at + 1] = [f"{group} {_joined(name)}".strip(), *rows[at + 1]]
        free = at + 2
    return replace(sheet, rows=tidied)


def _is_strip(rows: list[Row], at: int) -> bool:
    name, times, values = rows[at - 1 : at + 2]
    if not 0 < filled(name) < _FEWEST_TIMES <= filled(times):
        return False
    stamps = (parse_stamp(text_of(cell)) for cell in times[: filled(times)])
    return all(stamp and stamp.date and stamp.minute is not None for stamp in stamps) and all(
        is_number(cell) or is_missing(cell) for cell in values
    )


def _joined(row: Row) -> str:
    return " ".join(text_of(cell) for cell in row if cell != "")

"""Files whose first cell gives each row's type, with rows that only open and close the report."""

from dataclasses import replace

from vppdesk.readers.cells.sheet import RawSheet, Row, filled, text_of

_OPENING_AND_CLOSING = ("HDR", "FTR")
_COMMENT_THEN_NAMES = [["C"], ["I"]]


def with_envelope_as_text(sheet: RawSheet) -> RawSheet:
    """Their dates and counts would pass for values, and their words for the columns' names."""
    rows = sheet.rows
    if [row[:1] for row in rows[:2]] == _COMMENT_THEN_NAMES:
        return replace(sheet, rows=[_as_text(row) if row[:1] == ["C"] else row for row in rows])
    if not any(row[:1] == ["HDR"] for row in rows[:30]):
        return sheet
    return replace(
        sheet,
        rows=[
            _as_text(row) if row and row[0] in _OPENING_AND_CLOSING and not _names(row, below) else row
            for row, below in zip(rows, [*rows[1:], []], strict=True)
        ],
    )


def _names(row: Row, below: Row) -> bool:
    """A HDR row as wide as the next one does name the columns."""
    return row[0] == "HDR" and filled(row) >= filled(below) > 2


def _as_text(row: Row) -> Row:
    return ["# " + " ".join(map(text_of, row))]

"""A file as rows of cells, before any meaning is given to them."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from vppdesk.core.errors import InputError

Cell: TypeAlias = str | float
"""Trimmed text, or a workbook's own number. A workbook's dates and times are ISO text."""
Row: TypeAlias = list[Cell]

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 20_000_000


class Key(NamedTuple):
    """Where a column stands in XML or JSON."""

    path: tuple[str, ...]
    heading: str
    is_label: bool
    """It stands around the records, so it can pick them, but is neither their time nor a series."""

    def ends_with(self, name: str) -> bool:
        return f".{'.'.join(self.path)}".casefold().endswith(f".{name}".casefold())


@dataclass(frozen=True)
class RawSheet:
    name: str
    """Empty for a text file."""
    rows: list[Row]
    found: dict[str, str] = field(default_factory=dict)
    """A text file's encoding and separator."""
    keys: tuple[Key, ...] = ()
    """From XML or JSON, whose sheet is one table under one row of names."""


def check_cell_count(count: int, advice: str = "") -> None:
    if count > MAX_CELLS:
        raise InputError(f"It spans more than the limit of {MAX_CELLS:,} cells.{advice}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell.is_integer() else repr(cell)


def filled(row: Row) -> int:
    return len(row) - row.count("")


def column_letters(index: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)

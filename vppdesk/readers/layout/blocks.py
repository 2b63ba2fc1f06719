"""Finding the tables on a sheet, among its titles, notes, footers and empty rows."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import is_missing, is_number
from vppdesk.readers.cells.sheet import Cell, RawSheet, Row, check_cell_count, filled, text_of
from vppdesk.readers.cells.stamps import parse_stamp
from vppdesk.readers.cells.table import RawColumn, RawTable
from vppdesk.readers.cells.titles import dates_in_titles
from vppdesk.readers.cells.zones import labels_in_sentence
from vppdesk.readers.layout.across import counts_periods
from vppdesk.readers.layout.headings import name_columns, naming_row, split_headings

_PREAMBLE_ROWS = 22
_MOST_TABLES = 2000
_MOST_TEXT_ROWS = 50
"""Kept from each end of a run of text."""


@dataclass
class _Block:
    """Rows of text, and the rows with values that follow them."""

    text: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(map(filled, self.body[:50]), default=0)

    @property
    def heading(self) -> Row:
        return naming_row(split_headings(self.text, self.width)[1])


def tables_on(sheet: RawSheet) -> list[RawTable]:
    *blocks, last = _blocks(sheet.rows)
    if len(blocks) > _MOST_TABLES:
        raise InputError(f"Its rows of text and of values alternate more than {_MOST_TABLES} times.")
    titles: list[str] = []
    while len(blocks) > 1 and _is_preamble(blocks[0], blocks[1:]):
        titles += _sentences(blocks.pop(0))
    tables = [_table(sheet, block) for block in blocks]
    if tables:
        tables[0] = replace(tables[0], titles=(*titles, *tables[0].titles))
    return [replace(table, footers=tuple(_sentences(last))[:20]) for table in tables]


def _blocks(rows: list[Row]) -> list[_Block]:
    """The last block has no body: it is the footer."""
    blocks = [_Block()]
    text: list[Row] = []
    for at, row in enumerate(rows):
        if not filled(row):
            text += [[]] * (not text or bool(text[-1]))  # One stands for a run of empty rows.
            continue
        block = blocks[-1]
        may_be_heading = len(block.body) < _PREAMBLE_ROWS or any(text)
        if (
            not _holds_values(row, bool(block.body) and not any(text))
            or _is_date_above_times(row, rows, at)
            or (may_be_heading and _is_heading(row, rows[at + 1 : at + 4], block, text))
        ):
            text.append(row)
            del text[_MOST_TEXT_ROWS:-_MOST_TEXT_ROWS]
            continue
        if not block.body:
            block.text += text
        elif text and any(filled(row) > (block.width > 1) for row in text):
            blocks.append(block := _Block(text))
        elif text and dates_in_titles([_sentence(row) for row in text if row]):
            # Another day's rows, under the same headings.
            blocks.append(block := _Block(text + split_headings(block.text, block.width)[1]))
        text = []
        block.body.append(row)
        block.lines.append(at + 1)
    return [block for block in blocks if block.body] + [_Block(text)]


def _holds_values(row: Row, in_body: bool) -> bool:
    if isinstance(row[0], str) and row[0].startswith(("# ", "\\\\")):
        return False
    if any(map(is_number, reversed(row))) or any(map(_is_time, row)):
        return True
    return in_body and filled(row) == 1 and all(map(is_missing, row))


def _is_date_above_times(row: Row, rows: list[Row], at: int) -> bool:
    """A date alone on its row is a title, unless it is a row like the next but without values."""
    if filled(row) != 1 or not (stamp := parse_stamp(_sentence(row))) or stamp.minute is not None:
        return False
    below = next((row for row in rows[at + 1 : at + 4] if filled(row)), [])
    return not any((stamp := parse_stamp(text_of(cell))) and stamp.date for cell in below)


def _is_time(cell: Cell) -> bool:
    return isinstance(cell, str) and parse_stamp(cell) is not None


def _is_heading(row: Row, following: list[Row], block: _Block, text: list[Row]) -> bool:
    """A row with numbers or times in it may still be the heading: of periods, days or numbered plants."""
    below = next((row for row in following if filled(row)), [])
    if counts_periods(row):
        earlier = [row for row in (*block.text, *text) if counts_periods(row)]
        return row in earlier or not earlier or bool(block.body and any(text))
    pairs = list(zip(row, below, strict=False))
    if sum(_is_time(cell) and is_number(under) for cell, under in pairs) > 1:
        return True
    if (
        not block.body
        and row[0] == ""
        and all(map(_is_time, filter(None, row)))
        and filled(row) > 1
        and below
    ):
        return not _holds_values(below, False)  # Days, each over several named columns.
    is_headed = filled(naming_row(text if any(text) else block.text)) >= max(2, filled(below) * 0.6)
    if is_headed or filled(row) < max(2, filled(below) - 1):
        return False
    return (
        any(_is_word(cell) and (_is_time(under) or is_number(under)) for cell, under in pairs)
        and (not block.body or not any(_is_time(cell) for cell in block.body[-1][:1]))
        and not _is_time(row[0])
    )


def _is_word(cell: Cell) -> bool:
    return not (is_missing(cell) or is_number(cell) or _is_time(cell))


def _is_preamble(block: _Block, later: list[_Block]) -> bool:
    """A few rows such as "Latitude, 52.5" before the table proper."""
    if len(block.body) > _PREAMBLE_ROWS or counts_periods(block.heading):
        return False
    size = sum(map(filled, block.body))
    return all(block.heading != other.heading for other in later[:3]) and any(
        size < sum(map(filled, other.body[:100])) for other in later[:20]
    )


def _sentences(block: _Block) -> list[str]:
    """Rows as text. A value is joined to its name, whether that stands above it or before it."""
    names = block.text[-1] if block.text and len(block.body) == 1 else []
    if filled(names) > 1:
        pairs = [[name, value] for name, value in zip(names, block.body[0], strict=False)]
        return [_sentence(row) for row in [*block.text[:-1], *pairs] if filled(row)]
    return [_sentence(row) for row in [*block.text, *block.body] if filled(row)]


def _sentence(row: Row) -> str:
    texts = [text_of(cell).rstrip(":") for cell in row if cell != ""]
    return (": " if len(texts) == 2 else "; ").join(texts)[:1000]


def _table(sheet: RawSheet, block: _Block) -> RawTable:
    titles, headings = split_headings(block.text, block.width)
    titles += [
        row for row in headings[:-1] if row is not naming_row(headings) and labels_in_sentence(_sentence(row))
    ]
    count = max(map(len, [*block.body, *headings]))
    check_cell_count(count * len(block.body))
    columns = list(zip_longest(*block.body, fillvalue=""))
    columns += [("",) * len(block.body)] * (count - len(columns))
    fields = tuple(
        RawColumn(name, stack, cells)
        for (name, stack), cells in zip(name_columns(headings, count), columns, strict=True)
        if stack or cells.count("") < len(cells)
    )
    beyond = columns[len(naming_row(headings)) :] if headings and sheet.found else []
    overlong = frozenset(
        line
        for cells in beyond
        for line, cell in zip(block.lines, cells, strict=True)
        if cell and re.search(r"^[-+]?\d", text_of(cell))
    )
    return RawTable(sheet.name, fields, block.lines, tuple(_sentences(_Block(titles)))[-100:], (), overlong)

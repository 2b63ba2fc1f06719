"""Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, a line a row."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from .cells import exact_text
from .entry import local_mark

# A spreadsheet would run such text as a formula, so it goes out behind an apostrophe.
_FORMULA = re.compile(r"[=+\-@]")


def block_text(rows: Iterable[Sequence[Any]]) -> str:
    mark = local_mark()
    stream = io.StringIO()
    writer = csv.writer(stream, "excel-tab", lineterminator="\n")
    for row in rows:
        cells = [f"'{v}" if isinstance(v, str) and _FORMULA.match(v) else exact_text(v, mark) for v in row]
        if cells == [""]:
            stream.write("\n")
        else:
            writer.writerow(cells)
    return stream.getvalue()


def read_block(text: str) -> list[list[str]]:
    """An empty line is a row of one empty cell, so that the rows below it keep their places."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [
        [cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell for cell in row] or [""]
        for row in rows
    ]

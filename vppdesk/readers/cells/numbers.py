"""Numbers as people and portals write them."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.readers.cells.sheet import Cell

_PLAIN = re.compile(r"[-+]?\d+(?:[.,]\d+)?")
_DRESSED = re.compile(
    r"(\()?([-+])? ?[€$£¥]? ?([-+])?([\d.,][\d.,' ]*?)(e[-+]?\d{1,3})? ?[€$£¥]?(-)?(?(1)\))"
)
_SIGNS = str.maketrans("−–\u00a0\u202f\u2009’E，．－", "--   'e,.-")
_BY_MARK = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?"),
}
_MISSING = re.compile(r"[-–—.?*x]*|n[./]?[ade]\.?|nan|null|none|missing|#.*", re.IGNORECASE)
_DIGITS_ONLY = re.compile(r"[^\w:/]*\d[^a-df-zA-DF-Z:/]*")
_LONGEST = 40


def parse_number(cell: Cell, decimal: str) -> float:
    """A cell's value with "point" or "comma" as the decimal mark; NaN if it is no such number."""
    if not isinstance(cell, str):
        return cell
    if len(cell) > _LONGEST:
        return math.nan
    if _PLAIN.fullmatch(cell) and ("," if decimal == "point" else ".") not in cell:
        return float(cell.replace(",", "."))
    dressed = _DRESSED.fullmatch(cell.translate(_SIGNS).removeprefix("'"))
    digits = _BY_MARK[decimal].fullmatch(dressed[4]) if dressed else None
    if not (dressed and digits and (digits[1] or digits[2])):
        return math.nan
    signs = [sign for sign in dressed.group(1, 2, 3, 6) if sign]
    value = float(f"0{''.join(filter(str.isdecimal, digits[1]))}.{digits[2] or 0}{dressed[5] or ''}")
    if len(signs) > 1 or not math.isfinite(value):
        return math.nan
    return -value if signs and signs != ["+"] else value


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or (len(cell) <= _LONGEST and _PLAIN.fullmatch(cell)):
        return True
    return bool(_DIGITS_ONLY.fullmatch(cell)) and not all(
        math.isnan(parse_number(cell, mark)) for mark in _BY_MARK
    )


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty or holds one of the usual marks for "no value"."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: "1,5" and "1.234,5" do, "1,234" and "12" do not."""
    marks: set[str] = set()
    shapes = {cell.translate(_SHAPE) for cell in set(cells) if isinstance(cell, str)}
    for shape in shapes:
        fitting = [mark for mark in _BY_MARK if not math.isnan(parse_number(shape, mark))]
        if len(fitting) == 1:
            marks.update(fitting)
    return marks


_SHAPE = str.maketrans("23456789", "11111111")


def marks_by_grouping(cells: Iterable[Cell]) -> set[str]:
    """The decimal mark of a column such as 640, 980, 1.230, whose dot has to group thousands.

    With three decimals it would write 980.000, and with as few as needed 1.23.
    """
    texts = {cell.lstrip("-") for cell in cells if isinstance(cell, str)}
    if sum(bool(re.fullmatch(r"[1-9]\d\d", text)) for text in texts) < 2:
        return set()
    grouping = {found[1] for text in texts if (found := re.fullmatch(r"[1-9]\d?([.,])\d\d0", text))}
    return {"comma" if mark == "." else "point" for mark in grouping}


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The one decimal mark that the cells prove, if there is one."""
    marks = marks_shown(cells)
    return marks.pop() if len(marks) == 1 else None


def parse_numbers(cells: Sequence[Cell], decimal: str) -> Floats:
    values = {cell: parse_number(cell, decimal) for cell in set(cells)}
    return np.array([values[cell] for cell in cells], dtype=float)

"""Workbooks to cells, with the sizes checked before anything large is built."""

import datetime as dt
import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.readers.cells.sheet import MAX_CELLS, MAX_UNPACKED_BYTES, Cell, RawSheet, check_cell_count
from vppdesk.readers.cells.stamps import clock_of

_ADVICE = " Delete its stray cells."
_DAY_ZERO = {1899: dt.datetime(1899, 12, 31), 1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
"""By a date's year, where the count of days begins in Excel's two date systems."""


def unpack(content: bytes) -> Iterator[tuple[str, bytes]]:
    """The files in a zip archive, which is what xlsx and ods workbooks are."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB.")
            for member in archive.infolist():
                with archive.open(member) as stream:
                    # Reading stops at the declared size, and a member that lies about it fails its checksum.
                    yield member.filename, stream.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError("The workbook or archive is damaged, cut short or locked by a password.") from error


def check_extent(name: str, part: bytes) -> None:
    """One stray cell in a far corner makes a small file into a grid of billions."""
    if name == "content.xml":
        rows, width = _ods_extent(part)
    elif name.endswith(".xml") and b"sheetData" in part:
        rows, width = _xlsx_extent(part)
    else:
        return
    check_cell_count(rows * width, _ADVICE)


def _xlsx_extent(part: bytes) -> tuple[int, int]:
    """Rows and columns up to the last cell that holds anything. Fewer than 26 columns count as 26."""
    filled = rb"""["'][^>/]*>"""
    letters = {found.upper() for found in re.findall(rb"""r=["']([A-Za-z]{2,7})\d+""" + filled, part)}
    widths = [sum((letter - 64) * 26**at for at, letter in enumerate(reversed(found))) for found in letters]
    width = max(widths, default=26)
    digits = len(str(MAX_CELLS // width))  # Rows with fewer digits cannot pass the limit.
    rows = re.findall(rb"""r=["'][A-Za-z]+(\d{%d,12})""" % digits + filled, part)
    return max(map(int, rows), default=1), width


def _ods_extent(part: bytes) -> tuple[int, int]:
    """Rows and columns up to the last value. Rows of different sheets add up."""
    row = column = rows = width = 0
    for tag, attributes in re.findall(rb"<table:table(-row|-cell|)( [^>]*|/?)>", part):
        repeated = re.search(rb'-repeated="(\d{1,12})', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"-cell":
            column += count
            if b"value-type" in attributes:
                rows, width = max(rows, row), max(width, column)
        else:
            row, column = (row + count if tag else 0), 0
    return rows, width


def read_workbook(content: bytes) -> list[RawSheet]:
    try:
        return list(_sheets(content))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust code is no `Exception`.
        raise InputError(f"The workbook is damaged or locked by a password ({error}).") from error


def _sheets(content: bytes) -> Iterator[RawSheet]:
    from python_calamine import CalamineWorkbook

    book, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        check_cell_count(cells, _ADVICE)
        yield RawSheet(
            name, [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        )


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, dt.date) and value.year in _DAY_ZERO:
        # 24:00 in a cell formatted as a time is the calendar's first day.
        value = dt.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO[value.year]
    if isinstance(value, dt.timedelta):
        return clock_of(value.total_seconds() / 60)
    return str(value)

"""Tables as formatted worksheets and as CSV, in which numbers are numbers and text is never a formula."""

import csv
import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.io.files import write_atomically

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.styles import Font
    from openpyxl.worksheet.worksheet import Worksheet

MONEY = "#,##0.00"
BY_VALUE = "by value"
"""In place of a format, for a column of unlike figures: each gets the decimals that suit its size."""

_INK, _STRIPE, _GREY = "1F3A5F", "F2F5F9", "595959"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST, _WIDEST = 10, 70
_LINE_POINTS = 15
_LETTERS_ON_A_PORTRAIT_PAGE = 115


@dataclass(frozen=True)
class SheetColumn:
    heading: str
    """With its unit, as in "Volume (MW)"."""
    values: Sequence[Any] | Floats
    """Numbers, text, dates and times. None and NaN leave the cell empty."""
    number_format: str | None = None
    """Excel's. None: as many decimals as the numbers' size calls for."""

    def as_shown(self) -> "SheetColumn":
        """With an array rounded as its own format shows it."""
        if not (self.number_format and isinstance(self.values, np.ndarray)):
            return self
        return replace(self, values=self.values.round(len(self.number_format.partition(".")[2])))


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[SheetColumn]
    title: str = ""
    facts: Sequence[tuple[str, Any]] = ()
    """Labelled lines between the title and the table."""
    frozen_columns: int = 1

    @property
    def heading_row(self) -> int:
        """Counted from 1, as Excel does."""
        above = bool(self.title) + len(self.facts)
        return above + 2 if above else 1


def write_workbook(path: str | Path, sheets: Iterable[Sheet]) -> None:
    """Raises `WriteError`, and then leaves any earlier file whole."""
    write_atomically(path, workbook_bytes(build_workbook(sheets)))


def write_csv(path: str | Path, columns: Sequence[SheetColumn]) -> None:
    write_atomically(path, csv_bytes(columns))


def build_workbook(sheets: Iterable[Sheet]) -> "Workbook":
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "VPP Desk"
    for sheet in sheets:
        page = workbook.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", _writable(sheet.name))[:31] or "Sheet")
        _write_table(page, sheet)
        _write_preamble(page, sheet)
        _set_up_printing(page, sheet)
    return workbook


def workbook_bytes(workbook: "Workbook") -> bytes:
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def csv_bytes(columns: Sequence[SheetColumn]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that it would run gets an apostrophe in front."""
    stream = io.StringIO()
    rows = [[column.heading for column in columns], *zip_longest(*(column.values for column in columns))]
    csv.writer(stream).writerows([_csv_field(_plain(value)) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def fixed_decimals(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return _writable(value) if isinstance(value, str) else value


def _writable(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)


def _csv_field(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return "'" + value
    if isinstance(value, float):
        return f"{value:.12f}".rstrip("0").rstrip(".") if abs(value) < 1e-4 else repr(value)
    return value.isoformat() if isinstance(value, dt.date) else value


def fitting_format(values: Sequence[Any]) -> str:
    numbers = [value for value in values if isinstance(value, float)]
    if not numbers:
        return "0"
    largest = max(map(abs, numbers))
    return fixed_decimals(2 if largest >= 100 or largest < 1e-6 else 3 if largest >= 0.1 else 6)


def _put(page: "Worksheet", row: int, column: int, value: Any, number_format: str) -> "Cell":
    cell: Any = page.cell(row, column)
    if isinstance(value, str):
        # Excel would read _x0041_ as the letter A.
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value)
        cell.data_type = "s"
        if value.startswith(_FORMULA_STARTS):
            cell.quotePrefix = True
    elif isinstance(value, dt.datetime):
        cell.value, cell.number_format = value.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    elif isinstance(value, dt.date):
        cell.value, cell.number_format = value, "yyyy-mm-dd"
    elif value is not None:
        cell.value, cell.number_format = value, number_format
    written: Cell = cell
    return written


def _shown_length(value: Any, number_format: str) -> int:
    if isinstance(value, float):
        return len(f"{value:,.0f}") + len(number_format.partition(".")[2] or "00") + 1
    return 16 if isinstance(value, dt.datetime) else len(str(value or ""))


def _font(colour: str, *, bold: bool = False, size: int = 11) -> "Font":
    from openpyxl.styles import Font

    return Font("Calibri", size, b=bold, color=colour, family=2)


def _write_table(page: "Worksheet", sheet: Sheet) -> None:
    from openpyxl.styles import Alignment, PatternFill

    top, stripe = sheet.heading_row, PatternFill("solid", fgColor=_STRIPE)
    left, wrapped = Alignment("left", indent=1), Alignment("left", "top", wrap_text=True, indent=1)
    for index, column in enumerate(sheet.columns, start=1):
        values = [_plain(value) for value in column.values]
        number_format = column.number_format or fitting_format(values)
        is_text = isinstance(next((value for value in values if value not in (None, "")), 0), str)
        heading = _put(page, top, index, _writable(column.heading), "")
        heading.font, heading.fill = _font("FFFFFF", bold=True), PatternFill("solid", fgColor=_INK)
        heading.alignment = Alignment(
            "left" if is_text else "right", "center", wrap_text=True, indent=int(is_text)
        )
        for offset, value in enumerate(values, start=1):
            fitted = fitting_format([value]) if number_format == BY_VALUE else number_format
            cell = _put(page, top + offset, index, value, fitted)
            if is_text:
                cell.alignment = left
                if (lines := math.ceil(len(str(value)) / (_WIDEST - 5))) > 1:
                    cell.alignment, row = wrapped, page.row_dimensions[cell.row]
                    row.height = max(row.height or 0, lines * _LINE_POINTS)
            if offset % 2 == 0:
                cell.fill = stripe
        lengths = [_shown_length(value, number_format) for value in values]
        lengths += [len(column.heading) // 2 + 1, *map(len, column.heading.split())]
        page.column_dimensions[heading.column_letter].width = min(max(max(lengths) + 3, _NARROWEST), _WIDEST)
    if sheet.columns:
        page.row_dimensions[top].height = 33
        page.freeze_panes = page.cell(top + 1, sheet.frozen_columns + 1).coordinate


def _write_preamble(page: "Worksheet", sheet: Sheet) -> None:
    from openpyxl.styles import Alignment

    if sheet.title:
        _put(page, 1, 1, _writable(sheet.title), "").font = _font(_INK, bold=True, size=14)
    for row, (label, given) in enumerate(sheet.facts, start=1 + bool(sheet.title)):
        value = _plain(given)
        _put(page, row, 1, _writable(label), "").font = _font(_GREY)
        _put(page, row, 2, value, fitting_format([value])).alignment = Alignment(horizontal="left")
        shown = 0 if isinstance(value, str) else _shown_length(value, fitting_format([value]))
        for letter, length in (("A", len(label)), ("B", shown)):
            page.column_dimensions[letter].width = max(page.column_dimensions[letter].width, length + 2)
        if isinstance(value, str) and len(value) > _LETTERS_ON_A_PORTRAIT_PAGE:
            _wrap_across(page, row, len(value))


def _wrap_across(page: "Worksheet", row: int, length: int) -> None:
    """A long sentence would run off the screen, and shrink the printed page."""
    from openpyxl.styles import Alignment
    from openpyxl.utils import get_column_letter

    last, width = 1, 0.0
    while width < _WIDEST + _NARROWEST:
        last += 1
        width += page.column_dimensions[get_column_letter(last)].width
    page.merge_cells(start_row=row, start_column=2, end_row=row, end_column=last)
    page.cell(row, 1).alignment = Alignment(vertical="top")
    page.cell(row, 2).alignment = Alignment("left", "top", wrap_text=True)
    page.row_dimensions[row].height = math.ceil(length / width) * _LINE_POINTS


def _set_up_printing(page: "Worksheet", sheet: Sheet) -> None:
    from openpyxl.worksheet.properties import PageSetupProperties

    width = sum(column.width for column in page.column_dimensions.values())
    page.sheet_view.showGridLines = False
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.orientation = "landscape" if width > _LETTERS_ON_A_PORTRAIT_PAGE else "portrait"
    page.page_setup.paperSize = 9  # A4
    page.page_setup.fitToWidth = math.ceil(width / (2 * _LETTERS_ON_A_PORTRAIT_PAGE)) or 1
    page.page_setup.fitToHeight = 0
    page.page_margins.left = page.page_margins.right = 0.5
    if sheet.columns:
        page.print_title_rows = f"{sheet.heading_row}:{sheet.heading_row}"
    if page.oddFooter is not None:
        page.oddFooter.left.text, page.oddFooter.right.text = "&F: &A", "Page &P of &N"

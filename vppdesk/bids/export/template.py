"""Filling a copy of the operator's own Excel template."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import openpyxl
from openpyxl.cell import MergedCell
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet
from python_calamine import CalamineWorkbook

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.cell_patch import Place, Value, cell_name, patched
from vppdesk.bids.export.template_cells import Filling, Run, block_filling, filling
from vppdesk.bids.export.template_day import WrittenDay, written_day
from vppdesk.bids.validation.verdict import BidError
from vppdesk.case import Case
from vppdesk.case.submission import Template
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion

SUFFIXES = (".xlsx", ".xlsm")

_MOST_UNPACKED_BYTES = 50_000_000
_LAST_PLACE = (1_048_576, 16_384)


def open_template(path: Path) -> tuple[bytes, openpyxl.Workbook]:
    """The file's bytes, and the workbook for looking at. Raises `InputError`."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"The template {path} must be an .xlsx or .xlsm file. Save it as one in Excel.")
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        if size > _MOST_UNPACKED_BYTES:
            raise InputError(f"The template {path} unpacks to more than {_MOST_UNPACKED_BYTES // 10**6} MB.")
        content = path.read_bytes()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They tell what openpyxl would lose if it saved the file.
            workbook = openpyxl.load_workbook(io.BytesIO(content))
        if not workbook.worksheets:
            raise InputError(
                f"No sheet can be read in the template {path}. Save it as an ordinary .xlsx file."
            )
        return content, workbook
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot open the template {path}: {error.strerror or error}.") from error
    except Exception as error:  # openpyxl raises whatever its parsers do.
        cause = "it is damaged, has a password, or is not an Excel workbook"
        raise InputError(f"Cannot open the template {path}: {cause}.") from error


def fill_template(bids: Bids, template: Template, path: Path) -> tuple[bytes, list[str]]:
    """The filled copy, and what the operator should know of it."""
    blocks = block_filling(bids, template) if template.block_cell else None
    return filled_copy(bids.case, template, path, filling(bids, template), blocks)


def filled_copy(
    case: Case, template: Template, path: Path, filled: Filling, blocks: Filling | None = None
) -> tuple[bytes, list[str]]:
    content, workbook = open_template(path)
    cells = _placed(case, template, workbook, filled)
    copy, has_formulas = patched(content, template.sheet, cells)
    if blocks:
        own = template.model_copy(update={"sheet": template.block_sheet or template.sheet, "day_cell": None})
        of_blocks = _placed(case, own, workbook, blocks)
        if own.sheet == template.sheet and (shared := cells.keys() & of_blocks.keys()):
            raise BidError(f"The blocks would overwrite the bids in the cell {cell_name(min(shared))}.")
        copy, more_formulas = patched(copy, own.sheet, of_blocks)
        has_formulas |= more_formulas
        _read_back(copy, own.sheet, of_blocks)
    _read_back(copy, template.sheet, filled.values)
    notes = list(_doubts(case, template, filled))
    if template.day_cell and (doubt := _day(case, template, workbook).doubt):
        notes.append(doubt)
    if has_formulas:
        notes.append("The template has formulas. Open and save the copy once, so that they are calculated.")
    if any(name.startswith("_xmlsignatures/") for name in zipfile.ZipFile(io.BytesIO(content)).namelist()):
        notes.append("The template's digital signature does not hold for the filled copy.")
    return copy, notes


def cells_to_fill(
    bids: Bids, template: Template, workbook: openpyxl.Workbook, filled: Filling | None = None
) -> tuple[dict[Place, Value], Filling]:
    """Raises `BidError` if the bids do not fit the template."""
    filled = filled or filling(bids, template)
    return _placed(bids.case, template, workbook, filled), filled


def _placed(
    case: Case, template: Template, workbook: openpyxl.Workbook, filled: Filling
) -> dict[Place, Value]:
    names = [sheet.title for sheet in workbook.worksheets]
    if template.sheet not in names:
        raise BidError(f"The template has no sheet '{template.sheet}'.{suggestion(template.sheet, names)}")
    sheet, cells = workbook[template.sheet], dict(filled.values)
    if any(row > _LAST_PLACE[0] or column > _LAST_PLACE[1] for row, column in cells):
        raise BidError("The bids run off the edge of the template's sheet.")
    if template.day_cell:
        cells[coordinate_to_tuple(template.day_cell)] = _day(case, template, workbook).value
    reserved = _reserved(sheet)
    for place, value in cells.items():
        obstacle = next((what for span, what in reserved if cell_name(place) in span), "")
        if obstacle := obstacle or _obstacle(
            sheet, place, value, may_hold_text=_may_hold_text(template, place)
        ):
            raise BidError(
                f"The template's cell {cell_name(place)} {obstacle}, so it is not overwritten. The bids take "
                f"{filled.lines} lines. Check the cells chosen, or make room in the template."
            )
    last = (sheet.max_row, sheet.max_column)
    for run in filled.beyond:
        for place, old in _old_numbers(sheet, run, last, cells):
            raise BidError(
                f"The template's cell {cell_name(place)} holds {old:g} just past the bids, where it would "
                "pass for one. Empty it, or say how many lines the template has for bids."
            )
    return cells


def _read_back(copy: bytes, sheet: str, values: Mapping[Place, Value]) -> None:
    """Templates come from many programs, so another library has to find our numbers in the copy."""
    rows = CalamineWorkbook.from_filelike(io.BytesIO(copy)).get_sheet_by_name(sheet).to_python(False)
    for (row, column), value in values.items():
        found = rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[row - 1]) else ""
        if isinstance(value, float) and not (isinstance(found, int | float) and math.isclose(found, value)):
            raise BidError(
                f"The template's cell {cell_name((row, column))} would read {found!r} and not {value:g}. "
                "Give it a number format, and save the template as an ordinary .xlsx file."
            )


def _old_numbers(
    sheet: Worksheet, run: Run, last: Place, filled: Mapping[Place, Value]
) -> Iterator[tuple[Place, float]]:
    """A zero does not end an earlier day's bids. A label or a formula does."""
    place = run.first
    while place[0] <= last[0] and place[1] <= last[1] and place not in filled:
        old = sheet.cell(*place).value
        if not (isinstance(old, int | float) or (old is None and run.has_gaps)):
            return
        if old:
            yield place, old
        place = (place[0] + run.step[0], place[1] + run.step[1])


def _day(case: Case, template: Template, workbook: openpyxl.Workbook) -> WrittenDay:
    assert template.day_cell
    cell = workbook[template.sheet][template.day_cell]
    epoch = workbook.epoch.date() if is_date_format(cell.number_format) else None
    return written_day(case.day, cell.value, epoch, template.day_format)


def _reserved(sheet: Worksheet) -> list[tuple[CellRange, str]]:
    """Excel would overwrite a value there, or call the file damaged."""
    ranges = [
        (CellRange(ref), "lies in the range of an array formula") for ref in sheet.array_formulae.values()
    ]
    for table in sheet.tables.values():
        span = CellRange(table.ref)
        for count, row, name in (
            (table.headerRowCount, span.min_row, "header"),
            (table.totalsRowCount, span.max_row, "totals"),
        ):
            if count:
                line = CellRange(None, span.min_col, row, span.max_col, row)
                ranges.append((line, f"lies in the {name} row of the table '{table.displayName}'"))
    return ranges


def _may_hold_text(template: Template, place: Place) -> bool:
    side = int(template.direction == "down")
    in_periods = template.period_cell and coordinate_to_tuple(template.period_cell)[side] == place[side]
    return bool(in_periods) or cell_name(place) == template.day_cell


def _obstacle(sheet: Worksheet, place: Place, value: Value, *, may_hold_text: bool) -> str:
    cell = sheet.cell(*place)
    if isinstance(cell, MergedCell):
        return "" if value is None else "is hidden in a merged range"
    if cell.data_type == "f":
        return "holds a formula"
    if isinstance(cell.value, str) and cell.value.strip() and not may_hold_text:
        return f"holds the text '{cell.value[:40]}'"
    return ""


def _doubts(case: Case, template: Template, filled: Filling) -> Iterator[str]:
    if template.period_cell is None:
        hours = case.delivery.minutes / 60
        yield (
            f"{filled.lines} lines were filled in time order"
            + (f", for a day of {hours:g} hours" if hours != 24 else "")
            + ". Check that the template's own period names match them."
        )

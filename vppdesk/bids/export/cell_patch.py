"""Putting values into cells of an existing workbook, and changing nothing else.

A workbook that openpyxl loads and saves loses its shapes, controls and much of its charts. So the sheet's
XML is edited in place, with minidom because it keeps every namespace prefix, and the other parts are copied.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Mapping
from typing import TypeAlias
from xml.dom import minidom

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter
from openpyxl.worksheet.cell_range import CellRange

Place: TypeAlias = tuple[int, int]
"""Row and column, from 1."""
Value: TypeAlias = float | str | None
_Siblings: TypeAlias = dict[int, minidom.Element]

_FORMULA_RESULT = re.compile(
    rb"(<(\w+:|)f(?:\s[^>]*)?(?:/>|>[^<]*</\2f>)\s*)(?:<\2v(?:\s[^>]*)?>[^<]*</\2v>|<\2v\s*/>)"
)
_ARRAY_FORMULA = re.compile(rb"<(\w+:)?f\s[^>]*\bt=.(array|dataTable)")
_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing"),
    *("fileRecoveryPr", "webPublishObjects", "extLst"),
)


def cell_name(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


def patched(content: bytes, sheet: str, values: Mapping[Place, Value]) -> tuple[bytes, bool]:
    """The new workbook, and whether it has formulas.

    Their stored results are dropped, as they would show the old bids to whatever does not calculate.
    """
    written, has_formulas = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(written, "w") as target:
        book = _related(source, "", lambda link: link.getAttribute("Type").endswith("/officeDocument"))
        sheet_part = _sheet_part(source, book, sheet)
        for entry in source.infolist():
            part = source.read(entry)
            if entry.filename == sheet_part:
                part = _with_values(part, values)
            if entry.filename == book:
                part = _calculated_on_opening(part)
            if posixpath.dirname(entry.filename) == posixpath.dirname(sheet_part):
                part = _without_results(part)
                has_formulas |= re.search(rb"<(\w+:)?f[\s>/]", part) is not None
            target.writestr(entry, part)
    return written.getvalue(), has_formulas


def _without_results(part: bytes) -> bytes:
    """An array formula stands in its first cell alone. The rest of its range holds bare results."""
    if _ARRAY_FORMULA.search(part):
        sheet = _root(part)
        cells = {
            (row, column): cell for row, line in _numbered(sheet)[1].items() for column, cell in line.items()
        }
        formulas = [formula for cell in cells.values() for formula in _children(cell, "f")]
        for formula in formulas:
            if formula.getAttribute("t") in ("array", "dataTable") and formula.hasAttribute("ref"):
                span = CellRange(formula.getAttribute("ref"))
                for (row, column), cell in cells.items():
                    is_inside = span.min_row <= row <= span.max_row and span.min_col <= column <= span.max_col
                    if is_inside and not _children(cell, "f"):
                        _set(cell, None)
        part = _bytes(sheet)
    return _FORMULA_RESULT.sub(rb"\1", part)


def _children(parent: minidom.Element, *names: str) -> list[minidom.Element]:
    return [
        node for node in parent.childNodes if isinstance(node, minidom.Element) and node.localName in names
    ]


def _root(part: bytes) -> minidom.Element:
    root = minidom.parseString(part).documentElement
    assert root
    return root


def _bytes(root: minidom.Element) -> bytes:
    assert root.ownerDocument
    return root.ownerDocument.toxml("utf-8", standalone=True)


def _add(
    parent: minidom.Element, name: str, before: minidom.Element | None = None, text: str = ""
) -> minidom.Element:
    document = parent.ownerDocument
    assert document
    child = document.createElementNS(
        parent.namespaceURI, f"{parent.prefix}:{name}" if parent.prefix else name
    )
    if text:
        child.appendChild(document.createTextNode(text))
    parent.insertBefore(child, before)
    return child


def _related(source: zipfile.ZipFile, part: str, is_wanted: Callable[[minidom.Element], bool]) -> str:
    folder, name = posixpath.split(part)
    links = _children(_root(source.read(posixpath.join(folder, "_rels", f"{name}.rels"))), "Relationship")
    target = next(link for link in links if is_wanted(link)).getAttribute("Target")
    return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")


def _sheet_part(source: zipfile.ZipFile, book: str, name: str) -> str:
    sheets = _children(_children(_root(source.read(book)), "sheets")[0], "sheet")
    sheet = next(sheet for sheet in sheets if sheet.getAttribute("name") == name)
    key = next(value for attribute, value in sheet.attributes.items() if attribute.endswith(":id"))
    return _related(source, book, lambda link: link.getAttribute("Id") == key)


def _calculated_on_opening(part: bytes) -> bytes:
    book = _root(part)
    later = next(iter(_children(book, *_AFTER_CALCULATION)), None)
    settings = _children(book, "calcPr") or [_add(book, "calcPr", later)]
    settings[0].setAttribute("fullCalcOnLoad", "1")
    return _bytes(book)


def _with_values(part: bytes, values: Mapping[Place, Value]) -> bytes:
    sheet = _root(part)
    for stated_size in _children(sheet, "dimension"):
        sheet.removeChild(stated_size)
    table = _children(sheet, "sheetData")[0]
    rows, cells = _numbered(sheet)
    for (number, column), value in sorted(values.items()):
        in_row = cells.setdefault(number, {})
        if value is None and column not in in_row:
            continue
        row = _placed(table, "row", rows, number, str(number))
        if row.hasAttribute("spans"):
            row.removeAttribute("spans")
        is_new, cell = column not in in_row, _placed(row, "c", in_row, column, cell_name((number, column)))
        if is_new and (style := row.getAttribute("s") or _column_style(sheet, column)):
            cell.setAttribute("s", style)
        _set(cell, value)
    return _bytes(sheet)


def _numbered(sheet: minidom.Element) -> tuple[_Siblings, dict[int, _Siblings]]:
    """The rows, and each row's cells. Those that leave their place unsaid are given it."""
    rows, cells, number = {}, {}, 0
    for row in _children(_children(sheet, "sheetData")[0], "row"):
        number, column = int(row.getAttribute("r") or number + 1), 0
        row.setAttribute("r", str(number))
        rows[number], cells[number] = row, dict[int, minidom.Element]()
        for cell in _children(row, "c"):
            column = coordinate_to_tuple(cell.getAttribute("r"))[1] if cell.hasAttribute("r") else column + 1
            cell.setAttribute("r", cell_name((number, column)))
            cells[number][column] = cell
    return rows, cells


def _placed(
    parent: minidom.Element, name: str, siblings: _Siblings, index: int, reference: str
) -> minidom.Element:
    """The row or cell at an index, put among its siblings in order if it is new."""
    if index not in siblings:
        following = min((other for other in siblings if other > index), default=0)
        siblings[index] = _add(parent, name, siblings.get(following))
        siblings[index].setAttribute("r", reference)
    return siblings[index]


def _column_style(sheet: minidom.Element, column: int) -> str:
    spans = [span for group in _children(sheet, "cols") for span in _children(group, "col")]
    covering = (
        span for span in spans if int(span.getAttribute("min")) <= column <= int(span.getAttribute("max"))
    )
    return next((span.getAttribute("style") for span in covering), "")


def _set(cell: minidom.Element, value: Value) -> None:
    for child in list(cell.childNodes):
        cell.removeChild(child)
    if cell.hasAttribute("t"):
        cell.removeAttribute("t")
    if isinstance(value, str):
        cell.setAttribute("t", "inlineStr")
        _add(_add(cell, "is"), "t", text=value)
    elif value is not None:
        _add(cell, "v", text=f"{value + 0.0:.15g}")

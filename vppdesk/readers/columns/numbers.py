"""One column's numbers."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats
from vppdesk.readers.cells.numbers import (
    is_missing,
    is_number,
    marks_by_grouping,
    marks_shown,
    parse_number,
    parse_numbers,
)
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.table import RawColumn, RawTable
from vppdesk.readers.cells.units import is_unit
from vppdesk.readers.questions import Detected, Question


def holds_numbers(field: RawColumn) -> bool:
    cells = [cell for cell in field.sample() if not is_missing(cell)]
    cells = cells or [cell for cell in set(field.cells) if not is_missing(cell)][:50]
    return bool(cells) and not field.is_label and sum(map(is_number, cells)) * 2 >= len(cells)


def with_units_in_headings(table: RawTable) -> RawTable:
    """A column of cells such as "12.5 kW" becomes one of numbers. A cell in another unit stays text."""

    def stripped(field: RawColumn) -> RawColumn:
        found = re.fullmatch(r"(.*\d) ?(\D{1,9})", text_of(next(iter(field.sample()), ""))[:50])
        if not (found and is_number(found[1]) and is_unit(found[2]) and len(set(field.sample())) > 1):
            return field
        cells = [text_of(cell).removesuffix(found[2]).strip() for cell in field.cells]
        return RawColumn(field.name, (*field.headings, found[2]), cells)

    return replace(table, fields=tuple(map(stripped, table.fields)))


def numbers_of(field: RawColumn, table: RawTable, choices: Choices, findings: Detected) -> Floats:
    """NaN where a cell holds no number."""
    marks = {choices.decimal} if choices.decimal else marks_shown(field.cells)
    if choices.decimal and marks_shown(field.cells) - marks:
        example = next(cell for cell in field.cells if marks_shown([cell]) - marks)
        cause = f"'{example}' is not a number with a decimal {choices.decimal}."
        raise Question(cause, "decimal", ("point", "comma"))
    if len(marks) == 1:
        values = parse_numbers(field.cells, min(marks))
        findings.found["decimal"] = min(marks)
    else:
        values = _by_neighbours(field, table, findings, is_mixed=bool(marks))
    if choices.missing and is_number(choices.missing):
        marked = [parse_number(choices.missing, mark) for mark in ("point", "comma")]
        values[np.isin(values, marked)] = np.nan
    return values


def _by_neighbours(field: RawColumn, table: RawTable, findings: Detected, *, is_mixed: bool) -> Floats:
    """The column does not show its decimal mark, or shows both. That matters for a cell such as 1.234."""
    point, comma = (parse_numbers(field.cells, mark) for mark in ("point", "comma"))
    unclear = np.flatnonzero(np.abs(point - comma) > 0)
    if not len(unclear):
        return np.where(np.isnan(point), comma, point)
    example = text_of(field.cells[unclear[0]])
    marks = _marks_around(table) or (_marks_around(table.whole) if table.whole else set())
    if not marks and (field.key or findings.found.get("separator") == "comma") and "." in example:
        marks = {"point"}
    if is_mixed or len(marks) != 1:
        cause = (
            f"Line {table.lines[unclear[0]]}: '{example}' is {point[unclear[0]]:g} with a decimal point and "
            f"{comma[unclear[0]]:g} with a decimal comma, and the file does not show which it uses."
        )
        raise Question(cause, "decimal", ("point", "comma"))
    findings.found["decimal"] = min(marks)
    return point if "point" in marks else comma


def _marks_around(table: RawTable) -> set[str]:
    columns = [field.cells[:20_000] for field in table.fields if holds_numbers(field)]
    return marks_shown(chain(*columns)) or set(chain(*map(marks_by_grouping, columns)))

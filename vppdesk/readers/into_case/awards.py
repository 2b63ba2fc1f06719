"""A reserve product's awards from a file: a list by product code, or else MW over time.

A list has a line for each accepted offer. Those of one product add up, and a product without one has none.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vppdesk.case import Document
from vppdesk.case.edit.awards import with_award
from vppdesk.case.edit.documents import value_at
from vppdesk.case.sources import Choices, Source
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import ProductTerms
from vppdesk.readers.cells.numbers import parse_number
from vppdesk.readers.cells.sheet import Cell, RawSheet, text_of
from vppdesk.readers.cells.stamps import day_number, parse_stamp
from vppdesk.readers.datafile import DataFile, naming
from vppdesk.readers.into_case.arrivals import fetch
from vppdesk.readers.into_case.document import Imported
from vppdesk.readers.into_case.records import reader_for
from vppdesk.readers.questions import Question

_CODE = re.compile(r"[A-Z]+_\d{2,4}[AB]?_\d{2,4}[AB]?", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]{4}")
"""Headings have some. A row of units has none."""
_AWARDED = re.compile(r"award|allocat|accept|zuschlag|bezuschlag|tilslag", re.IGNORECASE)
_NOT_POWER = re.compile(r"price|preis|/", re.IGNORECASE)
_KIND_OF_RESERVE = re.compile(r"[am]FRR|FCR(-[ND])?", re.IGNORECASE)
_KILOWATTS = re.compile(r"(?<![a-z])kw(?![a-z])", re.IGNORECASE)


class NoAwards(InputError):
    """The file lists awards, but none of this product."""


@dataclass(frozen=True)
class _Line:
    number: int
    code: str
    cells: dict[str, Cell]
    """By heading."""
    decimal: str | None


def import_awards(document: Document, product: ProductTerms, data: DataFile) -> Imported:
    """No recipe is kept, as awards belong to one day."""
    index, day = product.index, product.case.delivery
    sheets = [sheet for sheet in data.sheets if data.choices.sheet in (None, sheet.name)]
    if lines := [line for sheet in sheets for line in _lines(sheet, data.choices)]:
        with naming(data.name):
            mw, warnings = _from_a_list(product, lines, data.choices)
    else:
        blank = with_award(document, index, np.zeros(day.periods))
        series = value_at(blank, (*product.place, "awarded_mw"))
        arrival = fetch(blank, Source(**dict(data.choices), file=data.name, series=series), data)
        mw, warnings = arrival.values, list(arrival.findings.warnings)
    if mw.min() < 0:
        raise InputError(f"{data.name}: an award is below zero. Downward reserve counts as positive too.")
    summary = f"Read the awards of {product.name} for {day.day} from {data.name}: {product.in_words(mw)}."
    return Imported(with_award(document, index, mw), summary, tuple(warnings))


def _lines(sheet: RawSheet, choices: Choices) -> Iterator[_Line]:
    headings: list[str] = []
    decimal, is_in_table = reader_for(sheet, choices.decimal).decimal, False
    for number, row in enumerate(sheet.rows, 1):
        if code := next((cell for cell in row if isinstance(cell, str) and _CODE.fullmatch(cell)), None):
            is_in_table = True
            yield _Line(
                number,
                code.upper(),
                dict(zip(headings, [*row, *[""] * len(headings)], strict=False)),
                decimal,
            )
        elif not is_in_table and sum(bool(_WORD.search(text_of(cell))) for cell in row) > 1:
            headings = [text_of(cell) for cell in row]


def _from_a_list(product: ProductTerms, lines: list[_Line], choices: Choices) -> tuple[Floats, list[str]]:
    column = _column(list(lines[0].cells), choices.column)
    for heading, start in choices.where.items():
        key = _column(list(lines[0].cells), heading)
        lines = [
            line for line in lines if text_of(line.cells.get(key, "")).casefold().startswith(start.casefold())
        ]
    lines, warnings = _of_the_day(product, lines, choices)
    others = {row.name for row in product.case.reserve_products} - {product.name}
    start = product.codes[0].rsplit("_", 2)[0].upper() + "_"
    lines = [line for line in lines if line.code.startswith(start) and not others & {*line.cells.values()}]
    if not lines:
        raise NoAwards(
            f"It has no line for {product.name}, such as {product.codes[0]}. If none was awarded, enter 0."
        )
    for heading in lines[0].cells:
        kinds = sorted({text_of(line.cells.get(heading, "")) for line in lines})
        if len(kinds) > 1 and all(map(_KIND_OF_RESERVE.fullmatch, kinds)):
            raise Question(
                "It lists several kinds of reserve.", "where", [f"{heading}={kind}" for kind in kinds]
            )
    by_code = dict.fromkeys(map(str.upper, product.codes), 0.0)
    for line in lines:
        if line.code not in by_code:
            raise InputError(f"Line {line.number}: {product.name} has no product {line.code} on this day.")
        by_code[line.code] += _mw(line, column, choices.unit or column)
    return np.array(list(by_code.values())).round(9)[product.block], warnings


def _column(headings: list[str], wanted: str | None) -> str:
    found = [
        heading
        for heading in headings
        if (
            heading.casefold() == wanted.casefold()
            if wanted
            else _AWARDED.search(heading) and not _NOT_POWER.search(heading)
        )
    ]
    if len(found) != 1:
        cause = f"It has no column '{wanted}'." if wanted else "Which column holds the MW awarded?"
        raise Question(cause, "column", found or list(filter(None, headings)))
    return found[0]


def _of_the_day(product: ProductTerms, lines: list[_Line], choices: Choices) -> tuple[list[_Line], list[str]]:
    """By the first column of dates that speaks of delivery, or else the first of all."""

    def day_in(line: _Line, heading: str) -> int | None:
        stamp = parse_stamp(cell) if isinstance(cell := line.cells.get(heading), str) else None
        return (
            stamp.date[("dmy", "mdy", "ymd").index(choices.date_order or "dmy")]
            if stamp and stamp.date
            else None
        )

    dated = [heading for heading in lines[0].cells if day_in(lines[0], heading) is not None] if lines else []
    if not dated:
        return lines, [f"The file names no day. Its awards are taken to be those for {product.case.day}."]
    heading = choices.time_column or min(
        dated, key=lambda name: not re.search("deliver|liefer", name.lower())
    )
    if chosen := [line for line in lines if day_in(line, heading) == day_number(product.case.day)]:
        return chosen, []
    cause = (
        f"It has no awards for {product.case.day}. Its '{heading}' starts with {lines[0].cells.get(heading)}."
    )
    if not choices.date_order and all(day_in(line, heading) == 0 for line in lines):
        raise Question(cause, "date_order", ["mdy", "ymd"])
    raise InputError(cause)


def _mw(line: _Line, column: str, unit: str) -> float:
    cell = line.cells.get(column, "")
    readings = {parse_number(cell, mark) for mark in ([line.decimal] if line.decimal else ["point", "comma"])}
    if len(values := {value for value in readings if 0 <= value < math.inf}) != 1:
        found = "is empty. Enter 0 for none" if cell == "" else f"is '{text_of(cell)}', which is no clear MW"
        raise InputError(f"Line {line.number}: '{column}' {found}.")
    return values.pop() / (1000 if _KILOWATTS.search(unit) else 1)

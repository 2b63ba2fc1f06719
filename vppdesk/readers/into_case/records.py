"""A sheet's rows as rows of one of the case's tables: assets, contracts, lines."""

import contextlib
import json
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, Record, columns
from vppdesk.core.problems import suggestion
from vppdesk.core.wording import listed_names
from vppdesk.readers.cells.numbers import decimal_mark, is_missing, is_number, parse_number
from vppdesk.readers.cells.sheet import Cell, RawSheet, Row, text_of
from vppdesk.readers.cells.stamps import DAY, clock_of, parse_stamp
from vppdesk.readers.cells.units import find_unit, is_unit
from vppdesk.readers.questions import Question
from vppdesk.readers.words import Words, plain, words_of

_YES = Words("1 true yes y ja wahr x si oui")
_NO = Words("0 false no n nein falsch non")
_TOTAL = Words("total totals sum summe gesamt suma totale 合计 合計")
_UNIT_WORDS = re.compile(r"[(\[].*[)\]]|(?i:[_ ](per[_ ])?([kmg]wh?|[km]var|ohm|h)\b)|%")


@dataclass(frozen=True)
class CellReader:
    """Cells as a field's values. What does not fit stays text, for the case's checks to point at."""

    decimal: str | None
    series: Collection[str] = ()

    def value(self, cell: Cell, column: Column, factor: float = 1.0) -> Any:
        text = text_of(cell)
        if column.kind in ("number", "integer", "profile") or (
            column.choices and isinstance(column.choices[0], int)
        ):
            return text if cell in self.series and column.kind == "profile" else self.number(cell, factor)
        if column.kind == "flag":
            return True if _YES.include(text) else False if _NO.include(text) else text
        if column.kind == "clock":
            return _clock(cell, is_end=column.key == "end")
        if column.kind == "choice":
            return text.lower() if text.lower() in column.choices else text
        if column.kind in ("map", "numbers", "names", "record"):
            with contextlib.suppress(ValueError, RecursionError):
                if column.kind != "names" or text.startswith("["):
                    return json.loads(text)
        return listed_names(text) if column.kind == "names" else text

    def number(self, cell: Cell, factor: float = 1.0) -> Any:
        if isinstance(cell, str) and cell.endswith("%") and is_number(cell[:-1].strip()):
            cell, factor = cell[:-1].strip(), 0.01
        marks = [self.decimal] if self.decimal else ["point", "comma"]
        values = {value for mark in marks if not math.isnan(value := parse_number(cell, mark))}
        if len(values) > 1:
            raise Question(f"'{cell}' has a decimal mark or a thousands mark.", "decimal", ("point", "comma"))
        if not values:
            return cell
        value = values.pop() if factor == 1 else float(f"{values.pop() * factor:.12g}")
        return int(value) if value.is_integer() and abs(value) < 1e15 else value


def reader_for(sheet: RawSheet, decimal: str | None, series: Collection[str] = ()) -> CellReader:
    shown = decimal or decimal_mark(cell for row in sheet.rows for cell in row)
    return CellReader(shown or ("point" if sheet.found.get("separator") == "comma" else None), series)


def column_named(heading: str, record: type[Record]) -> Column | None:
    """By its key or its label, in any unit: "rated_mw", "Rated power (kW)" and "rated_kw" are one column."""
    known = columns(record)
    if column := known.get(plain(heading).replace(" ", "_")):
        return column
    bare = _bare(heading)
    fitting = [
        column for column in known.values() if bare and bare in (_bare(column.key), _bare(column.label))
    ]
    if len(fitting) > 1:
        fitting = [
            column
            for column in fitting
            if find_unit(heading).kind == find_unit(column.unit).kind != "unknown"
        ]
    return fitting[0] if len(fitting) == 1 else None


def _bare(name: str) -> tuple[str, ...]:
    return words_of(_UNIT_WORDS.sub("", _UNIT_WORDS.sub("", name)))


def heading_row(sheet: RawSheet, record: type[Record]) -> tuple[set[str], int]:
    """The record's keys that the best of the first rows names, and which row that is."""
    named = [
        {column.key for cell in row[:200] if cell != "" and (column := column_named(text_of(cell), record))}
        for row in sheet.rows[:30]
    ]
    return (best := max(named, key=len), named.index(best)) if named else (set(), 0)


def read_records(
    sheet: RawSheet,
    record: type[Record],
    reader: CellReader,
    warnings: list[str],
    *,
    has_footer: bool = False,
) -> list[dict[str, Any]]:
    """With `has_footer`, sums and notes at the end are left out."""
    at = heading_row(sheet, record)[1]
    headings = [text_of(cell) for cell in sheet.rows[at]] if sheet.rows else []
    body = [row for row in sheet.rows[at + 1 :] if any(cell != "" for cell in row)]
    if body and _holds_units(body[0]):
        units = body.pop(0)
        headings = [
            f"{name} ({text_of(unit)})" if unit else name
            for name, unit in zip(headings, [*units, *[""] * len(headings)], strict=False)
        ]
    used = _used_columns(headings, record, warnings)
    if has_footer:
        body = _without_footer(body, warnings)
    if any(len(row) > len(headings) and any(row[len(headings) :]) for row in body):
        raise InputError("Some rows have more cells than there are headings.")
    return [
        {
            column.key: reader.value(row[at], column, factor)
            for at, column, factor in used
            if at < len(row) and row[at] != ""
        }
        for row in body
    ]


def _holds_units(row: Row) -> bool:
    texts = [text_of(cell) for cell in row if cell != ""]
    are_units = [is_unit(text) or is_missing(text) for text in texts]
    return not any(map(is_number, texts)) and sum(are_units) * 2 > len(texts)


def _without_footer(body: list[Row], warnings: list[str]) -> list[Row]:
    """A row of sums would pass for one more asset."""
    while body:
        texts = [text_of(cell) for cell in body[-1] if cell != ""]
        if not (_TOTAL.include(texts[0].rstrip(":")) or (len(texts) == 1 and not is_number(texts[0]))):
            break
        warnings.append(f"The last row, '{texts[0][:60]}', is left out.")
        body = body[:-1]
    return body


def _used_columns(
    headings: Sequence[str], record: type[Record], warnings: list[str]
) -> list[tuple[int, Column, float]]:
    used: dict[str, tuple[int, Column, float]] = {}
    for at, heading in enumerate(headings):
        column = column_named(heading, record)
        if column and column.key in used:
            raise InputError(
                f"'{headings[used[column.key][0]]}' and '{heading}' are both the column {column.key}."
            )
        if column:
            used[column.key] = at, column, _factor(heading, column)
        elif heading:
            warnings.append(f"The column '{heading}' is left out.{suggestion(heading, columns(record))}")
    return list(used.values())


def _factor(heading: str, column: Column) -> float:
    if plain(heading).replace(" ", "_") == column.key:
        return 1.0
    given, wanted = find_unit(heading), find_unit(column.unit_in("EUR"))
    if "kvar" in heading.lower():
        return 1e-3
    if given.text == "%" and column.unit in ("0–1", "share", "pu"):
        return 0.01
    if wanted.kind == "price" and "/" in wanted.text and given.kind == "energy":
        return 1 / given.factor  # As in "cost_per_kwh".
    other = re.search(r"[(\[](min|minutes|s|d|days|p\.?u\.?|V|mΩ|Ω/km)[)\]]", heading)
    if given.kind in (wanted.kind, "unknown") and (not other or other[1] == column.unit):
        return given.factor
    if column.unit == "MW/h" and re.search(r"(?i)[km]w(/|_per_)h", heading):
        return 1e-3 if "kw" in heading.lower() else 1.0
    if given.kind == "price" and "/" not in given.text and "¤" in column.unit:
        return 1.0
    raise InputError(f"The column '{heading}' has to be in {column.unit.replace('¤', 'money') or 'no unit'}.")


def _clock(cell: Cell, *, is_end: bool) -> str:
    """A workbook holds a time as a share of the day, and shows 24:00 as 00:00."""
    stamp = parse_stamp(text_of(cell))
    minute = (
        stamp.minute if stamp else round(cell * DAY) if isinstance(cell, float) and 0 <= cell < 1 else None
    )
    if minute is None:
        return text_of(cell)
    return clock_of(DAY if is_end and minute == 0 else minute)

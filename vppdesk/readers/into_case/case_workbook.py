"""The whole case as one Excel workbook, and back.

The sheet "case" holds every single value by its key, and each table or set of series has its own sheet.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vppdesk.case import Case, Document, Location
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.edit.other_day import day_of
from vppdesk.case.io.upgrades import upgrade
from vppdesk.case.validation.places import record_at
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, Record, columns
from vppdesk.core.io import sheets
from vppdesk.core.problems import suggestion
from vppdesk.readers.cells.sheet import Cell, RawSheet, text_of
from vppdesk.readers.datafile import DataFile, naming, open_data
from vppdesk.readers.into_case.records import CellReader, read_records, reader_for

_SETTINGS, _SCENARIO_SERIES = "case", "scenarios.series"
_BY_PERIOD: tuple[Location, ...] = (("series",), ("cleared",), ("cleared", "series"))
_PERIOD_HEADINGS = ("Period", "Start")


def _fields(record: type[Record] = Case, place: Location = ()) -> Iterator[tuple[Location, Column]]:
    for key, column in columns(record).items():
        yield (*place, key), column
        if column.kind == "record" and column.record:
            yield from _fields(column.record, (*place, key))


def _name(place: Location) -> str:
    return ".".join(map(str, place))


def write_case_workbook(document: Document, path: str | Path) -> None:
    """Raises `WriteError`. An unknown key has no place in it, and raises `InputError`."""
    _refuse_unknown_keys(document, ())
    tables = [
        _table_sheet(place, column.record, list_at(document, place))
        for place, column in _fields()
        if column.kind == "rows"
        and column.record
        and (len(place) == 1 or value_at(document, place[:1]) is not None)
    ]
    by_period = [
        _period_sheet(document, place)
        for place in _BY_PERIOD
        if place == ("series",) or dict_at(document, place)
    ]
    sheets.write_workbook(path, [_settings_sheet(document), *by_period, *tables, *_scenario_sheets(document)])


def _refuse_unknown_keys(value: Any, place: Location) -> None:
    record = record_at(place)
    for key, child in (
        (value.items() if isinstance(value, dict) else enumerate(value))
        if record and isinstance(value, dict | list)
        else ()
    ):
        if record and isinstance(key, str) and key not in columns(record):
            raise InputError(
                f"'{_name((*place, key))}' is not a known key.{suggestion(key, columns(record))}"
            )
        _refuse_unknown_keys(child, (*place, key))


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _settings_sheet(document: Document) -> sheets.Sheet:
    rows = []
    currency = str(value_at(document, ("market", "currency")) or "money")
    for place, column in _fields():
        value, parent = value_at(document, place), value_at(document, place[:-1])
        has_own_sheet = column.kind == "rows" or place in _BY_PERIOD or place[:-1] == ("cleared",)
        if not has_own_sheet and parent is not None and (column.kind != "record" or value == {}):
            rows.append(
                (
                    _name(place),
                    _cell(value),
                    column.unit_in(currency),
                    f"{column.label}. {column.description}",
                )
            )
    headings = ("Key", "Value", "Unit", "Meaning")
    return sheets.Sheet(
        _SETTINGS,
        [
            sheets.SheetColumn(heading, [row[at] for row in rows], "General")
            for at, heading in enumerate(headings)
        ],
    )


def _table_sheet(place: Location, record: type[Record], rows: list[Any]) -> sheets.Sheet:
    keys = [key for key in columns(record) if (*place, key) != ("scenarios", "series")]
    return sheets.Sheet(
        _name(place),
        [sheets.SheetColumn(key, [_cell(value_at(row, (key,))) for row in rows], "General") for key in keys],
    )


def _period_sheet(document: Document, place: Location) -> sheets.Sheet:
    lists = {name: values for name, values in dict_at(document, place).items() if isinstance(values, list)}
    labels = day.labels if (day := day_of(document)) else ()
    given = [*zip(_PERIOD_HEADINGS, (range(1, len(labels) + 1), labels), strict=True), *lists.items()]
    return sheets.Sheet(
        _name(place),
        [sheets.SheetColumn(name, list(map(_cell, values)), "General") for name, values in given],
        frozen_columns=2,
    )


def _scenario_sheets(document: Document) -> Iterator[sheets.Sheet]:
    rows = [
        [number, name, *list_at(scenario, ("series", name))]
        for number, scenario in enumerate(list_at(document, ("scenarios",)), 1)
        for name in dict_at(scenario, ("series",))
    ]
    if rows:
        headings = ["Scenario", "Series", *map(str, range(1, max(map(len, rows)) - 1))]
        given = [
            sheets.SheetColumn(name, [_cell(value_at(row, (at,))) for row in rows], "General")
            for at, name in enumerate(headings)
        ]
        yield sheets.Sheet(_SCENARIO_SERIES, given, frozen_columns=2)


def is_case_workbook(data: DataFile) -> bool:
    return any(
        sheet.name.lower() == _SETTINGS and any(row[:1] == ["format"] for row in sheet.rows)
        for sheet in data.sheets
    )


def read_case_workbook(path: str | Path) -> tuple[Document, list[str]]:
    """The document, not yet checked, and what was left out of it. Raises `InputError`."""
    data = open_data(path)
    with naming(data.name):
        if not is_case_workbook(data):
            raise InputError(f"It is not a case: it has no sheet '{_SETTINGS}' with a key 'format'.")
        unread = {sheet.name.lower(): sheet for sheet in data.sheets}
        warnings: list[str] = []
        settings = unread.pop(_SETTINGS)
        lists = {place: _lists(sheet) for place in _BY_PERIOD if (sheet := unread.pop(_name(place), None))}
        names = lists.get(("series",), {})
        document = _settings(settings, reader_for(settings, None, names))
        for place, found in lists.items():
            document = with_value(document, place, found or None)
        for place, column in _fields():
            if column.kind == "rows" and column.record and (sheet := unread.pop(_name(place), None)):
                with naming(f"Sheet '{sheet.name}'"):
                    rows = read_records(sheet, column.record, reader_for(sheet, None, names), warnings)
                document = with_value(document, place, rows or ([] if column.required else None))
        if sheet := unread.pop(_SCENARIO_SERIES, None):
            document = _with_scenario_series(document, sheet)
        warnings += [
            f"The sheet '{sheet.name}' is no part of a case, and is left out." for sheet in unread.values()
        ]
        return upgrade(document), warnings


def _settings(sheet: RawSheet, reader: CellReader) -> Document:
    known = {_name(place): (place, column) for place, column in _fields()}
    document: Document = {}
    seen = set()
    for line, row in enumerate(sheet.rows, 1):
        key, cell = text_of(row[0]) if row else "", row[1] if len(row) > 1 else ""
        if key == "Key" or (cell == "" and key != "name"):
            continue
        if key not in known or key in seen:
            cause = "stands twice." if key in seen else f"is not a known key.{suggestion(key, known)}"
            raise InputError(f"Sheet '{sheet.name}', row {line}: '{key}' {cause}")
        seen.add(key)
        document = with_value(document, known[key][0], reader.value(cell, known[key][1]))
    return document


def _numbers(cells: list[Cell], reader: CellReader) -> list[Any]:
    """An empty cell before the last value stays as a hole, which the case's checks report."""
    while cells and cells[-1] == "":
        cells.pop()
    return [None if cell == "" else reader.number(cell) for cell in cells]


def _lists(sheet: RawSheet) -> dict[str, list[Any]]:
    reader = reader_for(sheet, None)
    lists: dict[str, list[Any]] = {}
    for at, (heading, *cells) in enumerate(zip(*sheet.rows, strict=False)):
        name = text_of(heading)
        if name in lists:
            raise InputError(f"Sheet '{sheet.name}': the column '{name}' stands twice.")
        if name and name not in _PERIOD_HEADINGS[at : at + 1]:
            lists[name] = _numbers(cells, reader)
    return lists


def _with_scenario_series(document: Document, sheet: RawSheet) -> Document:
    reader = reader_for(sheet, None)
    scenarios = list(list_at(document, ("scenarios",)))
    for line, row in enumerate(sheet.rows[1:], 2):
        if any(cell != "" for cell in row):
            number = reader.number(row[0])
            if not isinstance(number, int) or not 1 <= number <= len(scenarios) or len(row) < 3:
                raise InputError(f"Sheet '{sheet.name}', row {line}: there is no scenario '{number}'.")
            scenarios[number - 1] = with_value(
                scenarios[number - 1], ("series", text_of(row[1])), _numbers(row[2:], reader)
            )
    return with_value(document, ("scenarios",), scenarios or None)

"""Importing one of the case's tables from a sheet."""

import math
from typing import Any

from vppdesk.assets.spec import ForecastAsset
from vppdesk.case import Case, Document, Location
from vppdesk.case.edit.documents import dict_at, list_at, with_value
from vppdesk.case.network import FeederLine
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Flag, Name, Number, Record, columns, describe
from vppdesk.core.wording import counted
from vppdesk.readers.cells.sheet import RawSheet
from vppdesk.readers.columns.selection import on_sheet
from vppdesk.readers.datafile import DataFile, naming
from vppdesk.readers.into_case.document import Imported
from vppdesk.readers.into_case.records import heading_row, read_records, reader_for
from vppdesk.readers.questions import Question, listed
from vppdesk.readers.words import words_of


class _FeederLine(FeederLine):
    in_service: Flag = describe("In service", "", "An open line is left out.", True)


class _FeederBus(Record):
    """A published feeder lists its loads by bus."""

    bus: Name = describe("Bus", "", "")
    p_mw: Number = describe("Load", "MW", "")
    q_mvar: Number = describe("Reactive load", "Mvar", "", 0.0)
    base_kv: Number | None = describe("Voltage", "kV", "", None)
    is_slack: Flag = describe("Grid bus", "", "", False)


_FILLED_OTHERWISE = ("rival_curves", "scenarios", "sources")
_DEMAND = next(
    key for key, kind in ASSET_TABLES.items() if issubclass(kind, ForecastAsset) and not kind.gives
)
"""The table that takes a feeder's loads."""

TABLES: dict[str, type[Record]] = {
    **{
        key: column.record
        for key, column in columns(Case).items()
        if column.kind == "rows" and column.record and key not in _FILLED_OTHERWISE
    },
    "lines": _FeederLine,
    "buses": _FeederBus,
}


def import_table(document: Document, table: str, data: DataFile, *, append: bool = False) -> Imported:
    """Put a sheet's rows in place of a table's, or after them. Buses become loads, which are always added."""
    if table not in TABLES:
        raise Question(f"There is no table '{table}'.", "table", list(TABLES))
    warnings: list[str] = []
    with naming(data.name):
        sheet = _sheet_for(table, data)
        reader = reader_for(sheet, data.choices.decimal, dict_at(document, ("series",)))
        rows = read_records(sheet, TABLES[table], reader, warnings, has_footer=True)
        encoding = sheet.found.get("encoding", "utf")
        if not (data.choices.encoding or encoding.startswith("utf") or str(rows).isascii()):
            warnings.append(f"The text is read as {encoding}. If the names look wrong, use --encoding.")
        if not rows:
            raise InputError("There are no rows under its headings.")
        summary = f"Read {counted(len(rows), 'row')} of {table.replace('_', ' ')} from {data.name}."
        if table == "buses":
            return Imported(_with_buses(document, rows), summary, tuple(warnings))
    place: Location = (table,)
    if table == "lines":
        place = ("network", "lines")
        if open_lines := sum(row.get("in_service") is False for row in rows):
            warnings.append(f"Lines out of service are left out: {open_lines}.")
        rows = [row for row in rows if row.pop("in_service", True) is not False]
    earlier = list_at(document, place)
    if earlier and not append:
        summary += f" They replace the {len(earlier)} that it had."
    return Imported(with_value(document, place, [*earlier * append, *rows]), summary, tuple(warnings))


def likely_table(data: DataFile) -> str | None:
    """Of the tables whose needed columns a file names, the one of which it names the most."""
    counts = {}
    for table, record in TABLES.items():
        needed = {key for key, column in columns(record).items() if column.required}
        named = (heading_row(sheet, record)[0] for sheet in data.sheets)
        counts[table] = max((len(keys) for keys in named if keys >= needed), default=0)
    return max(counts, key=counts.__getitem__) if max(counts.values()) >= 3 else None


def _sheet_for(table: str, data: DataFile) -> RawSheet:
    record = TABLES[table]
    sheets = on_sheet(data.sheets, data.choices.sheet)
    sheets = [
        sheet for sheet in sheets if words_of(sheet.name)[-len(words_of(table)) :] == words_of(table)
    ] or sheets
    counts = [len(heading_row(sheet, record)[0]) for sheet in sheets]
    if max(counts, default=0) < 2:
        raise InputError(f"No row names the columns of {table}: {listed(columns(record), most=30)}.")
    best = [sheet for sheet, count in zip(sheets, counts, strict=True) if count == max(counts)]
    if len(best) > 1:
        raise Question(f"Several sheets could hold the {table}.", "sheet", [sheet.name for sheet in best])
    return best[0]


def _with_buses(document: Document, rows: list[dict[str, Any]]) -> Document:
    loads = []
    for number, row in enumerate(rows, 1):
        active, reactive = row.get("p_mw", 0), row.get("q_mvar", 0)
        if (
            "bus" not in row
            or isinstance(active, str)
            or isinstance(reactive, str)
            or min(active, reactive) < 0
        ):
            raise InputError(f"Row {number} needs a bus, and loads that are numbers and not negative.")
        if active:
            power_factor = round(active / math.hypot(active, reactive), 9)
            loads.append(
                {
                    "name": f"Load {row['bus']}",
                    "forecast": active,
                    "power_factor": power_factor,
                    "bus": row["bus"],
                }
            )
        if row.get("is_slack") is True:
            document = with_value(document, ("network", "grid_bus"), row["bus"])
        if "base_kv" in row:
            document = with_value(document, ("network", "voltage_kv"), row["base_kv"])
    names = [load["name"] for load in loads]
    others = [
        load for load in list_at(document, (_DEMAND,)) if dict_at([load], (0,)).get("name") not in names
    ]
    return with_value(document, (_DEMAND,), [*others, *loads])

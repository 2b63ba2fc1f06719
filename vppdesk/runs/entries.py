"""What is noted of a run and of an export. These are stored as JSON, so their keys are a promise."""

import datetime as dt
import json
from typing import TypeVar

import numpy as np
from pydantic import AwareDatetime, BaseModel, ConfigDict

from vppdesk.core.day import Zone
from vppdesk.core.errors import InputError
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.schedule.result import Status

FORMAT = 1


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class RunEntry(_Stored):
    format: int = FORMAT
    id: str
    kept_at: AwareDatetime
    version: str
    """Of the VPP Desk that solved it."""
    name: str
    strategy: str
    day: dt.date
    timezone: Zone
    currency: str
    status: Status
    expected_profit: float
    is_sound: bool


class _StoredColumn(_Stored):
    name: str
    unit: str
    values: list[float | None] | list[str]


class StoredTable(_Stored):
    title: str
    note: str
    columns: list[_StoredColumn]

    @classmethod
    def of(cls, table: Table) -> "StoredTable":
        columns = [{"name": c.name, "unit": c.unit, "values": c.cells()} for c in table.columns]
        return cls.model_validate({"title": table.title, "note": table.note, "columns": columns})

    def table(self) -> Table:
        columns = []
        for column in self.columns:
            texts = [value for value in column.values if isinstance(value, str)]
            columns.append(
                TableColumn(column.name, column.unit, texts or np.array(column.values, dtype=float))
            )
        return Table(self.title, columns, self.note)


class ExportEntry(_Stored):
    format: int = FORMAT
    run_id: str
    exported_at: AwareDatetime
    path: str
    layout: str
    sha256: str | None
    """Of the file as written, to tell later whether it is still the same."""
    submitted: list[StoredTable]
    """The bids as they left, after rounding and hand edits."""


Entry = TypeVar("Entry", bound=BaseModel)


def parse_entry(kind: type[Entry], content: bytes) -> Entry:
    fields = json.loads(content)
    if fields["format"] > FORMAT:
        raise InputError(f"it has format {fields['format']}, from a newer version of VPP Desk")
    return kind.model_validate(fields)

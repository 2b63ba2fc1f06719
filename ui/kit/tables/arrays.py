"""A sheet of computed figures: read-only, or with some columns of numbers that can be changed."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from vppdesk.case import Problem
from vppdesk.report.elements.table import Table, TableColumn

from ..text import tr
from .cells import Heading
from .sheet import Cell, SheetModel

_MOST_DECIMALS = 3


class ArraySheet(SheetModel):
    def __init__(self, on_edit: Callable[[dict[Cell, float], str], None] | None = None) -> None:
        """`on_edit` gets the numbers entered, NaN for an emptied cell, and the step's name for Undo."""
        super().__init__()
        self._on_edit = on_edit
        self._columns: Sequence[TableColumn] = ()
        self._decimals: dict[int, int] = {}
        self._problems: Mapping[Cell, Problem] = {}

    def show(
        self,
        table: Table | None,
        editable: Collection[int] = (),
        problems: Mapping[Cell, Problem] | None = None,
    ) -> None:
        self._columns = table.columns if table else ()
        self._problems = problems or {}
        self._decimals = {}
        headings = [
            Heading(
                column.name,
                column.unit,
                "number" if isinstance(column.values, np.ndarray) else "text",
                is_editable=index in editable,
            )
            for index, column in enumerate(self._columns)
        ]
        self.lay_out(headings, max((len(column.values) for column in self._columns), default=0))

    def value(self, row: int, column: int) -> Any:
        values = self._columns[column].values if column < len(self._columns) else ()
        if row >= len(values):
            return None
        value = values[row]
        return value if isinstance(value, str) else float(value) if math.isfinite(value) else None

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        if isinstance(value, float):
            if column not in self._decimals:
                self._decimals[column] = _decimals(self._columns[column], self.headings[column].is_editable)
            return f"{value:z,.{self._decimals[column]}f}".replace(",", "\u202f").replace(".", self._mark)
        return value or ""

    def problem(self, row: int, column: int) -> Problem | None:
        return self._problems.get((row, column))

    def write(self, values: Mapping[Cell, Any], what: str) -> None:
        for (row, _), value in values.items():
            if isinstance(value, str):
                message = tr("Row {row}: “{text}” is not a number. Nothing was changed.")
                self.refused.emit(message.format(row=row + 1, text=value[:60]))
                return
        if self._on_edit:
            self._on_edit(
                {cell: math.nan if new is None else float(new) for cell, new in values.items()}, what
            )


def _decimals(column: TableColumn, is_editable: bool) -> int:
    """As few as show every value in full, so that a column's digits line up. Long ones are cut short."""
    if not isinstance(column.values, np.ndarray):
        return 0
    values = column.values[np.isfinite(column.values)]
    size = float(np.abs(values).max(initial=0))
    most = 6 if size < 0.1 else 2 if size >= 100 and not is_editable else 4 if size < 2 else _MOST_DECIMALS
    scaled = values * (powers := 10.0 ** np.arange(most)[:, None])
    is_enough = (np.abs(scaled - scaled.round()) <= 1e-7 * powers).all(axis=1)
    return int(is_enough.argmax()) if is_enough.any() else most

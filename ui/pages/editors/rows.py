"""A sheet of a case's rows, with the schema's fields as its columns."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtGui import QColor

from vppdesk.case import Document, Location, Problem
from vppdesk.case.edit.documents import is_same, list_at, value_at, with_value
from vppdesk.case.edit.names import follow_renames
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.case.validation.places import record_at
from vppdesk.core.fields import Column, columns

from ...kit.tables import Heading
from ...kit.tables.cells import shown_text
from ...kit.tables.sheet import Cell, SheetModel
from ...kit.text import tr
from ...state.desk import Desk
from .headings import heading_of, is_plain, meaning_of_empty


class RowsSheet(SheetModel):
    grows = True

    def __init__(self, desk: Desk, location: Location, first: Sequence[str] = ()) -> None:
        """`first` names the columns to put in front. The others then show only where a row fills them."""
        super().__init__()
        record = record_at(location)
        assert record is not None
        self.desk, self.location = desk, location
        self.shows_unused = False
        self.only: dict[str, Any] = {}
        """Show just the rows with these values, and give them to new rows."""
        self.colour_of: Callable[[Any], QColor | None] = lambda _: None
        """The swatch for a value of the first column."""
        self._fields = [column for column in columns(record).values() if is_plain(column)]
        self._first = first
        self._fields.sort(key=lambda column: first.index(column.key) if column.key in first else len(first))
        self._columns: list[Column] = []
        self._all: list[Any] = []
        self._shown: Sequence[int] = ()

    @property
    def hidden_columns(self) -> int:
        return len(self._fields) - len(self._columns) - len(self.only)

    def refresh(self) -> None:
        self._all = list_at(self.desk.document, self.location)
        self._shown = range(len(self._all))
        for key, wanted in self.only.items():
            rows = self._all
            self._shown = [
                at for at in self._shown if isinstance(rows[at], dict) and rows[at].get(key) == wanted
            ]
        depth = len(self.location)
        places = (problem.location for problem in self.desk.review.problems)
        faulty = {
            place[depth + 1] for place in places if place[:depth] == self.location and place[depth + 1 :]
        }
        self._columns = [
            column
            for column in self._fields
            if column.key not in self.only
            and (self.shows_unused or column.key in faulty or self._is_used(column))
        ]
        self.lay_out([self.heading(column) for column in self._columns], len(self._shown) + 1)

    def heading(self, column: Column) -> Heading:
        return heading_of(self.desk, column)

    def completed(self, row: dict[str, Any]) -> dict[str, Any]:
        """A row that has just been edited, with whatever follows from that."""
        return row

    def value(self, row: int, column: int) -> Any:
        fields = self._all[self._shown[row]] if row < len(self._shown) else None
        return fields.get(self._columns[column].key) if isinstance(fields, dict) else None

    def placeholder(self, row: int, column: int) -> str:
        if row < len(self._shown):
            return shown_text(meaning_of_empty(self._columns[column]), self._mark)
        return "" if column else tr("Add…")

    def problem(self, row: int, column: int) -> Problem | None:
        if row >= len(self._shown):
            return None
        return self.desk.problem_at((*self.location, self._shown[row], self._columns[column].key))

    def swatch(self, row: int, column: int) -> QColor | None:
        return self.colour_of(name) if column == 0 and isinstance(name := self.value(row, 0), str) else None

    def row_label(self, row: int) -> str:
        return str(self._shown[row] + 1) if row < len(self._shown) else "+"

    def cell_of(self, location: Location) -> Cell | None:
        if location[: len(self.location)] != self.location:
            return None
        index, key, *_ = (*location[len(self.location) :], None, None)
        row = self._shown.index(index) if index in self._shown else len(self._shown)
        return row, next((at for at, column in enumerate(self._columns) if column.key == key), 0)

    def write(self, values: Mapping[Cell, Any], what: str) -> None:
        edited: dict[int, dict[str, Any]] = {}
        for (row, column), value in values.items():
            edited.setdefault(row, {})[self._columns[column].key] = value
        rows, touched = list(self._all), []
        for row, fields in sorted(edited.items()):
            if row < len(self._shown):
                touched.append(at := self._shown[row])
                rows[at] = self.completed(_updated(rows[at], fields))
            elif any(value is not None for value in fields.values()):
                rows.append(self.completed(_updated(self.only, fields)))
        if not is_same(rows, self._all):
            document = follow_renames(self.desk.document, self._with_rows(rows), self.location, touched)
            self.desk.replace(document, what)

    def splice(self, removed: Sequence[int], blank_before: int | None, what: str) -> None:
        gone = {self._shown[row] for row in removed if row < len(self._shown)}
        rows = [row for at, row in enumerate(self._all) if at not in gone]
        if blank_before is not None:
            rows.insert(
                self._shown[blank_before] if blank_before < len(self._shown) else len(rows), {**self.only}
            )
        if len(rows) != len(self._all):
            self.desk.replace(self._with_rows(rows), what)

    def _with_rows(self, rows: list[Any]) -> Document:
        document = with_value(self.desk.document, self.location, rows)
        return document if rows else with_value(document, ("table_days", *self.location), None)

    def _is_used(self, column: Column) -> bool:
        document = self.desk.document
        if self._first:
            return column.key in self._first or self._is_filled(column)
        if column.refers_to == "bus":
            return value_at(document, ("network",)) is not None
        if column.refers_to in ASSET_TABLES and not column.required:
            return bool(list_at(document, (column.refers_to,)))
        return column.is_among(self.desk.draft.traits.uses) and (
            not column.is_rare or self._is_filled(column)
        )

    def _is_filled(self, column: Column) -> bool:
        return any(value_at(row, (column.key,)) not in (None, column.default) for row in self._all)


def _updated(row: Any, fields: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**(row if isinstance(row, dict) else {}), **fields}
    return {key: value for key, value in merged.items() if value is not None}

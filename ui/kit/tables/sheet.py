"""The model behind every table: cells with values, defaults and problems."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from vppdesk.case import Location, Problem

from .. import theme
from ..text import sentence, tooltip
from .cells import NUMERIC, Heading, exact_text, shown_text
from .entry import local_mark

Cell: TypeAlias = tuple[int, int]
"""Row and column."""
Index: TypeAlias = QModelIndex | QPersistentModelIndex

# Looked up once: Qt asks for every role of every cell in view, and enum access is slow.
_ROLE = Qt.ItemDataRole
_DISPLAY, _EDIT, _TIP = int(_ROLE.DisplayRole), int(_ROLE.EditRole), int(_ROLE.ToolTipRole)
_ALIGNMENT, _INK, _GROUND = int(_ROLE.TextAlignmentRole), int(_ROLE.ForegroundRole), int(_ROLE.BackgroundRole)
_SWATCH = int(_ROLE.DecorationRole)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_TOP = QModelIndex()


class SheetModel(QAbstractTableModel):
    refused = Signal(str)
    """Why something that was entered could not be taken."""
    grows = False
    """Whether the last row is a blank one, and rows can be added and removed."""

    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[Heading] = ()
        self._rows = 0
        self._mark = local_mark()

    def value(self, row: int, column: int) -> Any:
        raise NotImplementedError

    def write(self, values: Mapping[Cell, Any], what: str) -> None:
        """Take new values as one step. None empties a cell."""
        raise NotImplementedError

    def splice(self, removed: Sequence[int], blank_before: int | None, what: str) -> None:
        """Take rows out of a sheet that grows, or put a blank one in."""
        raise NotImplementedError

    def placeholder(self, row: int, column: int) -> str:
        """What an empty cell stands for."""
        return ""

    def problem(self, row: int, column: int) -> Problem | None:
        return None

    def swatch(self, row: int, column: int) -> QColor | None:
        return None

    def row_label(self, row: int) -> str:
        return str(row + 1)

    def cell_of(self, location: Location) -> Cell | None:
        """Where a place in the case is shown, if in this sheet."""
        return None

    def lay_out(self, headings: Sequence[Heading], rows: int) -> None:
        """Announce new content. The cursor and the selection stay unless the columns have changed."""
        if [(each.label, each.unit) for each in headings] != [
            (each.label, each.unit) for each in self.headings
        ]:
            self.beginResetModel()
            self.headings, self._rows = headings, rows
            self.endResetModel()
            return
        self.headings = headings
        if rows > self._rows:
            self.beginInsertRows(_TOP, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(_TOP, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        if rows and headings:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(headings) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, 0)

    def rowCount(self, parent: Index = _TOP) -> int:
        return self._rows

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.headings[index.column()].is_editable else _READ_ONLY

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return self.placeholder(row, column) if value is None else shown_text(value, self._mark)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        row, column = index.row(), index.column()
        if role == _DISPLAY:
            return self.text(row, column)
        if role == _ALIGNMENT:
            return _RIGHT if self.headings[column].kind in NUMERIC else _LEFT
        if role == _INK:
            return QColor(theme.colours().muted) if self.value(row, column) is None else None
        if role == _SWATCH:
            return self.swatch(row, column)
        if role == _EDIT:
            return exact_text(self.value(row, column), self._mark)
        if role in (_GROUND, _TIP) and (problem := self.problem(row, column)):
            tint = QColor(getattr(theme.colours(), f"{problem.severity}_tint"))
            return tint if role == _GROUND else tooltip(sentence(problem.message))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP, _ALIGNMENT):
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.row_label(section) if role == _DISPLAY and section < self._rows else None
        if section >= len(self.headings):
            return None
        heading = self.headings[section]
        if role == _ALIGNMENT:
            return _RIGHT if heading.kind in NUMERIC else _LEFT
        if role == _TIP:
            return tooltip(heading.hint)
        return (
            f"{heading.label}\n{heading.unit}" if any(each.unit for each in self.headings) else heading.label
        )

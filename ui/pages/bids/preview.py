"""A template's sheet on screen, with the cells that will be filled."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import get_column_letter
from openpyxl.utils.datetime import from_excel
from openpyxl.worksheet.worksheet import Worksheet
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from vppdesk.bids.export.cell_patch import Place, Value

from ...kit.text import tr
from ...kit.theme import colours

_LEAST_SIZE, _MOST_SIZE = (40, 12), (5000, 500)
_ROOT = QModelIndex()

Index = QModelIndex | QPersistentModelIndex


class TemplatePreview(QTableView):
    picked = Signal(object)
    """The `Place` of the cell that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self.setAccessibleName(tr("The template's sheet"))
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.clicked.connect(self._pick)

    def show_sheet(self, sheet: Worksheet | None, filled: Mapping[Place, Value]) -> None:
        self._cells.show(sheet, filled)

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit((index.row() + 1, index.column() + 1))


class _Cells(QAbstractTableModel):
    def __init__(self, parent: TemplatePreview) -> None:
        super().__init__(parent)
        self._sheet: Worksheet | None = None
        self._filled: Mapping[Place, Value] = {}
        self._size = (0, 0)

    def show(self, sheet: Worksheet | None, filled: Mapping[Place, Value]) -> None:
        self.beginResetModel()
        self._sheet, self._filled, self._size = sheet, filled, (0, 0)
        if sheet:
            rows, columns = map(
                max, zip(_LEAST_SIZE, (sheet.max_row, sheet.max_column), *filled, strict=True)
            )
            self._size = min(rows, _MOST_SIZE[0]), min(columns, _MOST_SIZE[1])
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._size[1]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return (
            get_column_letter(section + 1) if orientation == Qt.Orientation.Horizontal else str(section + 1)
        )

    def data(self, index: Index, role: int = 0) -> Any:
        place = (index.row() + 1, index.column() + 1)
        if role == Qt.ItemDataRole.BackgroundRole and place in self._filled:
            return QColor(colours().good_tint)
        return self._text(place) if role == Qt.ItemDataRole.DisplayRole else None

    def _text(self, place: Place) -> str:
        assert self._sheet and self._sheet.parent
        cell = self._sheet.cell(*place)
        value: object = self._filled.get(place, cell.value)
        if isinstance(value, int | float) and is_date_format(cell.number_format):
            value = from_excel(value, self._sheet.parent.epoch)
        if isinstance(value, dt.datetime):
            return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        return "" if value is None else f"{value:z.10g}" if isinstance(value, float) else str(value)

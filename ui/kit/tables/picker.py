"""Several tables, one in view at a time."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from vppdesk.report.elements.table import Table

from ..text import tr
from ..widgets import choice, label
from . import ArraySheet, SheetView

_MOST_FITTED = 5
"""A table of so few columns has room to show long texts whole."""


class TablePicker(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._tables: Sequence[Table] = ()
        self.choice = choice(tr("Table to show"))
        self.note, self.sheet = label("", "muted", wraps=True), ArraySheet()
        self._view = SheetView(self.sheet, name)
        row = QHBoxLayout()
        row.addWidget(self.choice)
        row.addWidget(self.note, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self._view, 1)
        self.choice.currentIndexChanged.connect(self._show)

    def set_tables(self, tables: Sequence[Table], empty_text: str = "") -> None:
        """The table in view stays, if there is still one of its title."""
        titles, chosen = [table.title for table in tables], self.choice.currentText()
        self._tables = ()
        self.choice.clear()
        self.choice.addItems(titles)
        self.choice.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
        self.choice.setVisible(len(tables) > 1)
        self._tables = tables
        self._show()
        if not tables:
            self.note.setText(empty_text)

    def _show(self) -> None:
        table = self._tables[self.choice.currentIndex()] if self._tables else None
        self.sheet.show(table)
        self.note.setText(table.note if table else "")
        if table and len(table.columns) <= _MOST_FITTED:
            self._view.resizeColumnsToContents()

"""The dialog that matches a history's columns with the case's series."""

import re
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from vppdesk.case import Case
from vppdesk.core.errors import InputError

from ...kit.dialogs import tell
from ...kit.text import tr
from ...kit.widgets import label, scrolling
from .form import choice_box, number_in, offer


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, case: Case, columns: list[str], mapping: dict[str, Any]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("What the columns hold"))
        self.resize(760, 460)
        self._columns, self.mapping = columns, mapping or _guessed(case, columns)
        self.rows: dict[str, tuple[QComboBox, QComboBox, QLineEdit]] = {}
        self.imbalance = self._box(
            tr("Imbalance price"), tr("None: use the case's premiums"), self.mapping.get("imbalance_price")
        )
        self.drivers = QListWidget()
        self.drivers.setAccessibleName(tr("Price drivers"))
        for column in columns:
            item, is_driver = (
                QListWidgetItem(column, self.drivers),
                column in self.mapping.get("price_drivers", ()),
            )
            item.setCheckState(Qt.CheckState.Checked if is_driver else Qt.CheckState.Unchecked)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolling(self._series(case)), 3)
        layout.addWidget(label(tr("Imbalance price, for the backtest"), "muted"))
        layout.addWidget(self.imbalance)
        layout.addWidget(
            label(tr("Other forecasts, known before the gate, that help to forecast the price"), "muted")
        )
        layout.addWidget(self.drivers, 2)
        layout.addWidget(buttons)

    def accept(self) -> None:
        try:
            scales = {name: number_in(row[2]) for name, row in self.rows.items() if row[0].currentData()}
        except InputError as error:
            tell(self, str(error))
            return
        items = (self.drivers.item(at) for at in range(self.drivers.count()))
        self.mapping = {
            "actual": {name: column for name, row in self.rows.items() if (column := row[0].currentData())},
            "forecast": {name: column for name, row in self.rows.items() if (column := row[1].currentData())},
            "scale": {name: factor for name, factor in scales.items() if factor is not None},
            "price_drivers": [item.text() for item in items if item.checkState() == Qt.CheckState.Checked],
            "imbalance_price": self.imbalance.currentData() or None,
        }
        super().accept()

    def _series(self, case: Case) -> QWidget:
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 0, 0)
        headings = (tr("Series"), tr("What really happened"), tr("Its day-ahead forecast"), tr("Scale"))
        for at, heading in enumerate(headings):
            grid.addWidget(label(heading, "muted"), 0, at)
            grid.setColumnStretch(at, (0, 3, 3, 1)[at])
        for row, name in enumerate(case.typed_series, 1):
            actual, forecast, factor = (
                self.mapping.get(key, {}).get(name) for key in ("actual", "forecast", "scale")
            )
            scale = QLineEdit("" if factor is None else f"{factor:.10g}", placeholderText="1")
            scale.setAccessibleName(f"{headings[3]}: {name}")
            self.rows[name] = (
                self._box(f"{headings[1]}: {name}", tr("None: as in the case"), actual),
                self._box(f"{headings[2]}: {name}", tr("None: make one"), forecast),
                scale,
            )
            for at, widget in enumerate((label(name), *self.rows[name])):
                grid.addWidget(widget, row, at)
        grid.setRowStretch(len(case.series) + 1, 1)
        return content

    def _box(self, name: str, nothing: str, chosen: str | None) -> QComboBox:
        box = choice_box()
        box.setAccessibleName(name)
        offer(box, [(nothing, ""), *((column, column) for column in self._columns)])
        box.setCurrentIndex(max(box.findData(chosen or ""), 0))
        return box


def _guessed(case: Case, columns: list[str]) -> dict[str, Any]:
    """A first offer, made only where a single column has the series' name in its own."""
    mapping: dict[str, Any] = {"actual": {}, "forecast": {}}
    for name in case.typed_series:
        named = [column for column in columns if name.lower() in column.lower()]
        named = [column for column in named if not re.match("imbalance|up|down", column.lower())]
        forecasts = [column for column in named if "forecast" in column.lower()]
        if len(actuals := [column for column in named if column not in forecasts]) == 1:
            mapping["actual"][name] = actuals[0]
            mapping["forecast"] |= {name: forecasts[0]} if len(forecasts) == 1 else {}
    return mapping

"""What a study asks before it runs."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSizePolicy, QSpinBox, QVBoxLayout, QWidget

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.solver.backend.worker import Worker
from vppdesk.studies.findings import Study

from ...kit.tables.cells import Heading
from ...kit.tables.entry import read_entries
from ...kit.text import tooltip, tr
from ...kit.widgets import label
from ...state.desk import Desk

Job: TypeAlias = Callable[[Worker, Monitor], Study]


class StudyForm(QWidget):
    def __init__(self, desk: Desk, title: str, purpose: str) -> None:
        super().__init__()
        self.desk, self.title, self.purpose = desk, title, purpose
        self.lines = QVBoxLayout(self)
        self.lines.setContentsMargins(0, 0, 4, 0)
        self.lines.setSpacing(4)

    def refresh(self, case: Case) -> None:
        """Offer what fits the case as it now is."""

    def job(self, case: Case) -> Job:
        """What to run in the background. Raises `InputError` for an entry that cannot be used."""
        raise NotImplementedError

    def show_study(self, study: Study | None) -> None:
        """Told what is on show, and None while that does not fit the case."""

    def entries(self) -> list[object]:
        """All that is entered, to tell whether the findings on show still answer it."""
        return [
            *(line.text() for line in self.findChildren(QLineEdit)),
            *(box.currentData() for box in self.findChildren(QComboBox)),
            *(box.isChecked() for box in self.findChildren(QCheckBox)),
        ]

    def entry_signals(self) -> list[SignalInstance]:
        return [
            *(line.textChanged for line in self.findChildren(QLineEdit)),
            *(box.valueChanged for box in self.findChildren(QSpinBox)),
            *(box.currentIndexChanged for box in self.findChildren(QComboBox)),
            *(box.toggled for box in self.findChildren(QCheckBox)),
        ]

    def add(self, name: str, field: QWidget, tip: str = "") -> QWidget:
        """Returns its caption."""
        caption = label(name, "muted")
        caption.setContentsMargins(0, 4, 0, 0)
        field.setAccessibleName(name)
        field.setToolTip(tooltip(tip))
        self.lines.addWidget(caption)
        self.lines.addWidget(field)
        return caption


def choice_box() -> QComboBox:
    """As wide as its place, however long its entries are."""
    box = QComboBox()
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    box.setMaxVisibleItems(20)
    return box


def offer(box: QComboBox, entries: Sequence[tuple[str, Any]]) -> None:
    """Fill a box with texts and their values. The choice stays if it is still on offer."""
    if list(entries) == [(box.itemText(at), box.itemData(at)) for at in range(box.count())]:
        return
    chosen, was_blocked = box.currentData(), box.blockSignals(True)
    box.clear()
    for text, value in entries:
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 600))
    box.blockSignals(was_blocked)


def count_box(least: int, most: int, value: int, at_least: str = "") -> QSpinBox:
    """`at_least` is shown in place of the lowest value."""
    box = QSpinBox(minimum=least, maximum=most)
    box.setSpecialValueText(at_least)
    box.setValue(value)
    return box


def number_in(field: QLineEdit) -> float | None:
    """None if it is empty. A decimal comma works."""
    if not field.text().strip():
        return None
    values = read_entries(field, [(field.text(), Heading(field.accessibleName()))])
    if not values or isinstance(values[0], str | None) or not math.isfinite(values[0]):
        message = tr("{name}: “{text}” is not a number.")
        raise InputError(message.format(name=field.accessibleName(), text=field.text()[:60]))
    return float(values[0])

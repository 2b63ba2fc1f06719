"""The import dialog's form: every choice, showing what was detected until the operator changes it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from vppdesk.case.sources import Source
from vppdesk.core.day import zone_names
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, columns
from vppdesk.readers.into_case.tables import TABLES
from vppdesk.readers.questions import Question, described

from ...kit.forms import Choice
from ...kit.tables.cells import Heading
from ...kit.tables.entry import read_entries
from ...kit.text import sentence, tooltip, tr
from ...kit.widgets import label, set_role
from .preview import Entries, ImportPreview

Editor: TypeAlias = QComboBox | QCheckBox | QLineEdit

_DAY_ONLY = ("where", "time_column", "date_order", "stamps", "file_timezone", "file_step", "undated", "unit")
_SERIES_ONLY = ("column", "missing", "fill", "installed_mw", "plant_mw")
_OFFERS = {
    "encoding": ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "cp932", "gb18030", "cp949"],
    "file_step": ["60", "30", "15", "5"],
    "unit": ["MW", "kW", "MWh", "kWh", "%", "EUR/MWh", "USD/MWh", "ct/kWh"],
    "missing": ["-999", "-9999", "none"],
}


def _sections() -> dict[str, tuple[str, ...]]:
    return {
        tr("What to take"): ("into", "series", "column", "where", "sheet"),
        tr("Time"): ("time_column", "stamps", "file_timezone", "date_order", "file_step", "undated"),
        tr("Values"): (
            "unit",
            "decimal",
            "missing",
            "fill",
            "scale",
            "installed_mw",
            "plant_mw",
            "scenarios",
        ),
        tr("Text"): ("encoding", "separator"),
    }


def answer_in_words(key: str, value: str) -> str:
    words = {
        "series": tr("A series"),
        "newer-forecast": tr("A newer forecast, after the auction"),
        "cleared-price": tr("The cleared price"),
        "cleared-position": tr("The cleared position"),
        "curves": tr("The rivals' curves"),
        "dmy": tr("Day, month, year"),
        "mdy": tr("Month, day, year"),
        "ymd": tr("Year, month, day"),
        "linear": tr("With a straight line"),
        "previous": tr("With the previous value"),
        "zero": tr("With zero"),
        "shift": tr("Move with the forecast"),
        "drop": tr("Take the new forecast"),
        "keep": tr("Keep their values"),
    }
    if key == "into" and value in TABLES:
        return tr("The table of {rows}").format(rows=value.replace("_", " "))
    return (
        words.get(value, sentence(value))
        if key in columns(Source) and columns(Source)[key].choices
        else value
    )


def in_dialog_words(message: str) -> str:
    """The reader's messages name flags, which here are the form's lines."""
    labels = {key.replace("_", "-"): tr(column.label) for key, column in columns(Source).items()}
    labels["accept"] = tr("Take it as it is")
    return re.sub(
        r"(?<= )--([a-z-]+)", lambda flag: f"“{labels[flag[1]]}”" if flag[1] in labels else flag[0], message
    )


class ChoicesForm(QWidget):
    edited = Signal()

    def __init__(self, series: Sequence[str], has_scenarios: bool) -> None:
        super().__init__()
        self._series, self._has_scenarios = series, has_scenarios
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 10, 0)
        self._form.setVerticalSpacing(5)
        self._titles: list[QWidget] = []
        self.editors: dict[str, Editor] = {}

    def build(self) -> Iterator[object]:
        """A row at each step: all at once, they would hold the window up."""
        for title, keys in _sections().items():
            self._titles.append(label(title, "heading"))
            self._form.addRow(self._titles[-1])
            for column in (columns(Source)[key] for key in keys):
                editor = self.editors[column.key] = self._editor(column)
                name = tr(column.label) + (f" ({column.unit})" if column.unit else "")
                editor.setAccessibleName(name)
                editor.setToolTip(tooltip(tr(column.description)))
                self._form.addRow(label(name), editor)
                yield editor

    def entries(self) -> Entries:
        """Raises `InputError` for rows that are not written as COLUMN=TEXT."""
        return {key: self._value(key, editor) for key, editor in self.editors.items()}

    def enter(self, key: str, value: Any) -> None:
        """As if the operator had chosen it. A choice of rows adds to those made before."""
        if key == "where":
            name, _, start = value.partition("=")
            value = {**self._value(key, self.editors[key]), name: start}
        self._put(key, value)
        self.edited.emit()

    def fill_in(self, entries: Entries) -> None:
        for key in self.editors.keys() & entries.keys():
            self._put(key, entries[key])
        self._show_relevant(1)

    def show_findings(self, preview: ImportPreview) -> None:
        question = preview.error if isinstance(preview.error, Question) else None
        offers = {"series": list(self._series), **_OFFERS, **preview.offers}
        if question and question.choice == "where":
            offers["where"] = list(question.options[:1000])
        for key, editor in self.editors.items():
            set_role(editor, "warning" if question and question.choice == key else "")
            if isinstance(editor, QComboBox) and key not in ("into", "scenarios"):
                _show_detected(editor, answer_in_words(key, described(preview.found, key)), offers.get(key))
        self._show_relevant(len(preview.offers.get("sheet", ())))

    def _editor(self, column: Column) -> Editor:
        if column.kind == "number":
            number = QLineEdit()
            number.textEdited.connect(lambda _: self.edited.emit())
            return number
        if column.kind == "flag":
            box = QCheckBox()
            box.clicked.connect(self.edited)
            return box
        combo = Choice()
        combo.setSizeAdjustPolicy(combo.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        combo.setMinimumContentsLength(18)
        combo.activated.connect(lambda _: self.edited.emit())
        if column.choices:
            if column.default is None:
                combo.addItem("", None)
            for value in (*column.choices, *(TABLES if column.key == "into" else ())):
                combo.addItem(answer_in_words(column.key, value), value)
            return combo
        combo.setEditable(True)
        combo.setInsertPolicy(combo.InsertPolicy.NoInsert)
        combo.addItems(["", "UTC", *sorted(zone_names())] if column.key == "file_timezone" else [])
        if line := combo.lineEdit():
            line.textEdited.connect(lambda _: self.edited.emit())
        return combo

    def _value(self, key: str, editor: Editor) -> Any:
        if isinstance(editor, QCheckBox):
            return editor.isChecked()
        if isinstance(editor, QComboBox) and not editor.isEditable():
            return editor.currentData()
        text = (editor.text() if isinstance(editor, QLineEdit) else editor.currentText()).strip()
        kind = columns(Source)[key].kind
        if kind == "map":
            parts = [part.partition("=") for part in text.split(";") if part.strip()]
            if not all(equals for _, equals, _ in parts):
                raise InputError(tr("Write the rows to keep as COLUMN=TEXT, with ; between several."))
            return {name.strip(): start.strip() for name, _, start in parts}
        return (
            (text if kind == "text" else read_entries(self, [(text, Heading(key, kind=kind))])[0])
            if text
            else None
        )

    def _put(self, key: str, value: Any) -> None:
        editor = self.editors[key]
        if isinstance(editor, QCheckBox):
            editor.setChecked(bool(value))
        elif isinstance(editor, QLineEdit):
            editor.setText("" if value is None else f"{value:.12g}")
        elif not editor.isEditable():
            editor.setCurrentIndex(max(editor.findData(value), 0))
        elif isinstance(value, dict):
            editor.setEditText("; ".join(f"{name}={start}" for name, start in value.items()))
        else:
            editor.setEditText("" if value is None else str(value))

    def _show_relevant(self, sheets: int) -> None:
        into = self._value("into", self.editors["into"])
        shown = dict.fromkeys((*_DAY_ONLY, "scale"), into not in TABLES)
        shown |= dict.fromkeys(_SERIES_ONLY, into not in (*TABLES, "curves"))
        shown |= {"series": into in ("series", "newer-forecast"), "sheet": sheets > 1}
        shown["scenarios"] = into == "series" and self._has_scenarios
        for key, is_shown in shown.items():
            self._form.setRowVisible(self.editors[key], is_shown)
        for title, keys in zip(self._titles, _sections().values(), strict=True):
            self._form.setRowVisible(title, any(shown.get(key, True) for key in keys))


def _show_detected(combo: QComboBox, detected: str, offers: list[str] | None) -> None:
    line = combo.lineEdit()
    if not line:
        combo.setItemText(0, tr("{choice} (detected)").format(choice=detected) if detected else "")
        return
    line.setPlaceholderText(detected)
    if offers is not None and ["", *offers] != [combo.itemText(at) for at in range(combo.count())]:
        text, cursor = line.text(), line.cursorPosition()
        with QSignalBlocker(combo):
            combo.clear()
            combo.addItems(["", *offers])
            combo.setEditText(text)
        line.setCursorPosition(cursor if line.hasFocus() else 0)

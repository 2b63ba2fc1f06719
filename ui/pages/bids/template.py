"""Pointing once at the cells of the operator's own template, on a preview of its sheet."""

from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from pydantic import ValidationError
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from vppdesk.bids.export.cell_patch import Place, Value, cell_name
from vppdesk.bids.export.template import cells_to_fill, open_template
from vppdesk.case.edit.documents import dict_at
from vppdesk.case.submission import Template
from vppdesk.case.validation.salvage import reword
from vppdesk.core.errors import VppError
from vppdesk.core.fields import columns

from ...kit.dialogs import file_to_open
from ...kit.forms import Field, Lines
from ...kit.tables.cells import Heading
from ...kit.text import tr
from ...kit.widgets import Notice, button, label
from ..editors.headings import heading_of
from .book import BidBook
from .preview import TemplatePreview

_LOCATION = ("submission", "template")
_CELLS = ("day_cell", "period_cell", "price_cell", "volume_cell")


def choose_template(book: BidBook, parent: QWidget) -> None:
    dialog = TemplateDialog(book, parent)
    if dialog.exec():
        book.desk.edit(_LOCATION, dialog.settings, tr("change of the template"))
    dialog.deleteLater()


class TemplateDialog(QDialog):
    def __init__(self, book: BidBook, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Your own template"))
        self.resize(1080, 600)
        self.book, self.settings = book, dict(dict_at(book.desk.document, _LOCATION))
        self.workbook: Workbook | None = None
        self.notice, self.preview, self._file_name = (
            Notice(),
            TemplatePreview(),
            label("", "muted", wraps=True),
        )
        self.preview.picked.connect(self._point_at)
        self.fields: dict[str, Field] = {}
        self._buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.pointers = QButtonGroup(self)
        sides = QHBoxLayout()
        sides.addWidget(self._settings_side())
        sides.addLayout(self._preview_side(), 1)
        column = QVBoxLayout(self)
        column.addLayout(sides, 1)
        column.addWidget(self.notice)
        column.addWidget(self._buttons)
        self._refresh()
        if isinstance(self.settings.get("file"), str):
            self.open_file(self.settings["file"])

    def open_file(self, name: str) -> None:
        desk = self.book.desk
        path = (desk.path.parent if desk.path else Path()) / name
        desk.runner.aside(lambda: open_template(path)[1], partial(self._take, name), on_failure=self._refuse)

    def _settings_side(self) -> QWidget:
        lines = Lines()
        for key, column in columns(Template).items():
            heading = heading_of(self.book.desk, column)
            if key == "sheet":
                heading = Heading(heading.label, "", "choice", heading.description, choices=self._sheet_names)
            if key != "file":
                self.fields[key] = lines.add(Field(heading))
                self.fields[key].entered.connect(partial(self._set, key))
        side = QWidget()
        side.setFixedWidth(330)
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 8, 0)
        for part in (button(tr("Choose the workbook…"), self._choose_file), self._file_name, lines):
            layout.addWidget(part)
        layout.addStretch()
        return side

    def _preview_side(self) -> QVBoxLayout:
        row = QHBoxLayout()
        row.addWidget(label(tr("Click the cell for:")))
        for index, key in enumerate(_CELLS):
            pointer = QRadioButton(self.fields[key].heading.label)
            pointer.setChecked(index == 0)
            self.pointers.addButton(pointer, index)
            row.addWidget(pointer)
        row.addStretch()
        side = QVBoxLayout()
        side.addLayout(row)
        side.addWidget(self.preview, 1)
        return side

    def _sheet_names(self) -> list[str]:
        return [sheet.title for sheet in self.workbook.worksheets] if self.workbook else []

    def _choose_file(self) -> None:
        if path := file_to_open(
            self, tr("Your own template"), tr("Excel workbooks (*.xlsx *.xlsm)"), "templates"
        ):
            self.open_file(str(path))

    def _take(self, name: str, workbook: Workbook) -> None:
        if isValid(self):
            self.workbook, self.settings["file"] = workbook, name
            names = self._sheet_names()
            self._set("sheet", self.settings["sheet"] if self.settings.get("sheet") in names else names[0])

    def _refuse(self, error: VppError) -> None:
        if isValid(self):
            self.notice.say(str(error), "error")

    def _point_at(self, place: Place) -> None:
        index = self.pointers.checkedId()
        self.pointers.button(min(index + 1, len(_CELLS) - 1)).setChecked(True)
        self._set(_CELLS[index], cell_name(place))

    def _set(self, key: str, value: Any) -> None:
        self.settings = {
            name: given for name, given in {**self.settings, key: value}.items() if given is not None
        }
        self._refresh()

    def _refresh(self) -> None:
        self._file_name.setText(str(self.settings.get("file", "")))
        for key, field in self.fields.items():
            field.show_value(self.settings.get(key), columns(Template)[key].default)
        template, cells = self._template(), dict[Place, Value]()
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(template is not None)
        if template and self.workbook and self.book.bids and self.book.checked:
            try:
                cells = cells_to_fill(self.book.bids, template, self.workbook)[0]
                self.notice.say(tr("The tinted cells will be filled like this, in a copy."), "good")
            except VppError as error:
                self.notice.say(str(error), "warning")
        elif template:
            self.notice.say(tr("Once the case is solved, the preview shows the bids in their cells."))
        self.preview.show_sheet(self.workbook[self.settings["sheet"]] if self.workbook else None, cells)

    def _template(self) -> Template | None:
        if self.workbook is None:
            self.notice.say(tr("Choose the workbook that your exchange or trader asks you to fill."))
            return None
        try:
            return Template.model_validate(self.settings)
        except ValidationError as failure:
            problem = reword(failure.errors(include_url=False)[0])
            field = self.fields.get(str(problem.location[0]))
            self.notice.say(f"{field.heading.label if field else problem.location[0]}: {problem.message}")
            return None

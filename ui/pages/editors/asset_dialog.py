"""Entering an asset in other words than its table's."""

from functools import partial
from typing import Any

from pydantic import ValidationError
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from vppdesk.assets.spec import AssetForm
from vppdesk.case import Document, Location, Problem, review
from vppdesk.case.edit.documents import dict_at, with_value
from vppdesk.case.edit.names import follow_renames
from vppdesk.case.validation.salvage import reword
from vppdesk.core.fields import columns

from ...kit.forms import Field, Lines
from ...kit.text import tr
from ...kit.widgets import Notice
from ...state.desk import Desk
from .headings import heading_of, meaning_of_empty


class AssetDialog(QDialog):
    def __init__(
        self, desk: Desk, parent: QWidget, title: str, form: type[AssetForm], table: str, index: int
    ) -> None:
        """An index beyond the table's last row adds one."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self._desk, self._form, self._table, self._index = desk, form, table, index
        self._values = form.values_of(dict_at(desk.document, (table, index)))
        self.notice, self.fields, lines = Notice(), dict[str, Field](), Lines(explains=True)
        for key in dict.fromkeys([*form.order, *columns(form)]):
            self.fields[key] = lines.add(Field(heading_of(desk, columns(form)[key])))
            self.fields[key].entered.connect(partial(self._enter, key))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for part in (lines, self.notice, buttons):
            column.addWidget(part)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 110)
        self.finished.connect(self.deleteLater)
        self._show({})

    def accept(self) -> None:
        """It stays open while a field is at fault, so that nothing typed is lost."""
        for field in self.fields.values():
            field.finish_editing()
        document, problems = self._edited()
        self._show(problems)
        if problems:
            key = next(key for key in self.fields if key in problems)
            self.notice.say(f"{self.fields[key].heading.label}: {problems[key].message}", "error")
            self.fields[key].setFocus()
        else:
            self._desk.replace(document, tr("change of {field}").format(field=self.windowTitle().lower()))
            super().accept()

    def _enter(self, key: str, value: Any) -> None:
        self._values[key] = value

    def _show(self, problems: dict[str, Problem]) -> None:
        for key, field in self.fields.items():
            field.show_value(self._values[key], meaning_of_empty(columns(self._form)[key]), problems.get(key))

    def _edited(self) -> tuple[Document, dict[str, Problem]]:
        before, place = self._desk.document, (self._table, self._index)
        try:
            form = self._form.model_validate({key: it for key, it in self._values.items() if it is not None})
        except ValidationError as failure:
            return before, {str(error["loc"][0]): reword(error) for error in failure.errors()}
        document = with_value(before, place, form.row(dict_at(before, place)))
        document = follow_renames(before, document, (self._table,), [self._index])
        errors = review(document, self._desk.review).errors
        return document, {key: error for error in errors if (key := self._field_at(error.location))}

    def _field_at(self, location: Location) -> str | None:
        is_here = location[:2] == (self._table, self._index) and location[-1] in self.fields
        return str(location[-1]) if is_here else None

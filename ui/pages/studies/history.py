"""The history file and what its columns hold. The backtest and the learnt scenarios share one choice."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vppdesk.case import Case
from vppdesk.case.sources import Choices, Source, checked
from vppdesk.core.errors import InputError, VppError
from vppdesk.readers import Question, open_data
from vppdesk.readers.into_case.past_days import read_saved_history
from vppdesk.readers.into_case.saved_history import sources_for
from vppdesk.scenarios.history import PastDays
from vppdesk.studies import read_history

from ...kit.dialogs import ask, file_to_open, tell
from ...kit.text import tr
from ...kit.widgets import button, label
from ...state.desk import Desk
from .columns import ColumnsDialog
from .form import StudyForm

_MOST_ANSWERS = 5


class HistoryChoice(QObject):
    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.path: Path | None = None
        self.columns: list[str] = []
        self.choices = Choices()
        self.mapping: dict[str, Any] = {}
        """The keywords of `read_history`."""
        desk.opened.connect(self._forget_columns)

    def add_to(self, form: StudyForm) -> None:
        summary = label(role="muted", wraps=True)
        columns = button(tr("Columns…"), lambda: self.choose_columns(form))
        form.add(tr("History"), button(tr("Choose a file…"), lambda: self.choose_file(form)))
        form.lines.addWidget(columns)
        form.lines.addWidget(summary)

        def show() -> None:
            columns.setEnabled(self.path is not None)
            scales = {name: f" × {scale:g}" for name, scale in self.mapping.get("scale", {}).items()}
            actual = self.mapping.get("actual", {})
            lines = [f"{name}: {column}{scales.get(name, '')}" for name, column in actual.items()]
            has_own = any(source.is_past for source in self.desk.draft.sources)
            otherwise = tr("The case's own history.") if has_own else tr("None chosen yet.")
            summary.setText("\n".join([self.path.name, *lines]) if self.path else otherwise)

        for signal in (self.changed, self.desk.changed):
            signal.connect(show)
        show()

    def choose_file(self, parent: QWidget) -> None:
        kinds = tr("Data files (*.csv *.txt *.xlsx *.xls *.ods *.xml *.json);;All files (*)")
        if path := file_to_open(parent, tr("Choose the history"), kinds, "history"):
            self._open(parent, path, Choices())

    def choose_columns(self, parent: QWidget) -> None:
        if case := self.desk.case:
            dialog = ColumnsDialog(parent, case, self.columns, self.mapping)
            if dialog.exec():
                self.mapping = dialog.mapping
                self.changed.emit()
            dialog.deleteLater()

    def reader(self, case: Case) -> Callable[[], PastDays]:
        """To be called in the background. Raises `InputError` until a file and its columns are chosen."""
        if self.path is None and (saved := [source for source in case.sources if source.is_past]):
            return partial(read_saved_history, case, saved, self._folder)
        if self.path is None or not self.mapping.get("actual"):
            raise InputError(tr("Choose a history file, and under Columns say what really happened."))
        return partial(read_history, case, self.path, choices=self.choices, **self.mapping)

    def sources(self, case: Case) -> list[Source]:
        """What `reader` reads, for the case to remember."""
        if self.path is None:
            return [source for source in case.sources if source.is_past]
        columns = {key: self.mapping[key] for key in ("actual", "forecast", "scale", "price_drivers")}
        return sources_for([self.path], self._folder, case.timezone, self.choices, **columns)

    @property
    def _folder(self) -> Path | None:
        return self.desk.path.parent if self.desk.path else None

    def _open(self, parent: QWidget, path: Path, choices: Choices) -> None:
        timezone = self.desk.draft.timezone

        def read() -> list[str]:
            data = open_data(path, choices)
            for column in data.columns[:1]:
                data.series(timezone, column)  # Whatever the file leaves open is asked now.
            return data.columns

        def take(columns: list[str]) -> None:
            self.path, self.columns, self.choices = path, columns, choices
            self._forget_columns()
            self.choose_columns(parent)

        def fail(error: VppError) -> None:
            if not (
                isinstance(error, Question)
                and 0 < len(error.options) <= _MOST_ANSWERS
                and error.choice != "where"
            ):
                tell(parent, tr("Cannot read {name}").format(name=path.name), str(error))
            elif (answer := ask(parent, error.cause, "", error.options)) is not None:
                given = choices.model_dump(exclude_unset=True) | {error.choice: error.options[answer]}
                self._open(parent, path, checked(Choices, given))

        self.desk.runner.aside(read, take, on_failure=fail)

    def _forget_columns(self) -> None:
        self.mapping = {}
        self.changed.emit()

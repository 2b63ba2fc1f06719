"""The dialog: the files of past values, the forecast that they give, and how good it has lately been."""

import datetime as dt
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from vppdesk.case.edit.other_day import move_case
from vppdesk.case.sources import Source, checked
from vppdesk.core.errors import InputError
from vppdesk.market.rulebook import period_minutes
from vppdesk.readers.files.paths import stored_path
from vppdesk.readers.into_case.refresh import likely_pattern
from vppdesk.readers.into_case.saved_history import past_sources, with_history, without_history
from vppdesk.readers.questions import Question
from vppdesk.scenarios.learnt import HistoryTooOld
from vppdesk.scenarios.ranges import is_price

from ...kit.charts import ChartStack
from ...kit.dialogs import file_to_open, tell
from ...kit.forms import Choice
from ...kit.text import tr
from ...kit.widgets import Card, Notice, button, label, row_of, scrolling
from ...state.desk import Desk
from ..import_dialog.choices import in_dialog_words
from .lines import HistoryLines
from .trial import Trial, try_out

_LINES_IN_VIEW = 5
_MOST_SAID = 4


def forecast_from_history(desk: Desk, window: QWidget) -> None:
    """A case without a history starts with the file of its first missing price."""
    case = desk.draft
    names = sorted(filter(case.series_unit, case.typed_series), key=lambda name: not is_price(case, name))
    try:
        sources = past_sources(desk.document)
        if not (names and case.readable_day):
            raise InputError(
                tr("The case needs a delivery day, and a series that the price or an asset uses.")
            )
    except InputError as error:
        tell(window, tr("There is nothing to forecast yet."), str(error))
        return
    dialog = HistoryDialog(desk, window, names, sources)
    dialog.open()
    if not sources:
        dialog.choose_file(
            next((name for name in names if not case.series[name] and is_price(case, name)), names[0])
        )


class HistoryDialog(QDialog):
    def __init__(self, desk: Desk, parent: QWidget, names: list[str], sources: list[Source]) -> None:
        super().__init__(parent)
        self._desk, self._sources = desk, sources
        self._folder = desk.path.parent if desk.path else None
        self._trial = Trial(sources)
        self._is_trying = self._is_closed = False
        self.lines, self.notice, self._charts = HistoryLines(names), Notice(), ChartStack()
        self.answers = Choice(editable=True)
        self.answers.setAccessibleName(tr("Answer"))
        self.answers.setMinimumWidth(220)
        self.answer_button = button(tr("Take this"), self._answer, "quiet")
        self.move_button = button("", self._move_case, "quiet")
        self.use_button = button(tr("Use it"), self._use, "primary")
        self.lines.file_wanted.connect(self.choose_file)
        self.lines.edited.connect(self._edit)
        self._lay_out(len(names))
        self._try()

    def choose_file(self, name: str) -> None:
        title = tr("A file of the past values of “{name}”").format(name=name)
        if path := file_to_open(self, title, tr("All files (*)"), "history"):
            file = stored_path(path.with_name(likely_pattern(path.name)), self._folder)
            self._replace(name, [{"series": name, "into": "history", "file": file}])

    def done(self, result: int) -> None:
        self._is_closed = True
        super().done(result)

    def _lay_out(self, count: int) -> None:
        self.setWindowTitle(tr("Forecast from history"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for widget in (self.answers, self.answer_button, self.move_button):
            self.notice.row.addWidget(widget)
        lines = scrolling(self.lines)
        lines.setFixedHeight(
            self.lines.sizeHint().height() * (min(count, _LINES_IN_VIEW) + 1) // (count + 1) + 4
        )
        self.use_button.setDefault(True)
        about = tr("Keep adding each day's results. Prepare tomorrow reads them, and forecasts anew.")
        column = QVBoxLayout(self)
        column.addWidget(Card("", lines))
        column.addWidget(self.notice)
        column.addWidget(self._charts, 1)
        column.addWidget(
            row_of(label(about, "muted"), None, button(tr("Cancel"), self.reject), self.use_button)
        )
        self.resize(1060, 660)

    def _edit(self, name: str, key: str, value: Any) -> None:
        rows = [source.to_row() for source in self._sources if source.series == name]
        actual = [row for row in rows if row["into"] == "history"]
        if key == "forecast":
            rows = actual + [row | {"into": "past-forecast", "column": value} for row in actual if value]
        elif key == "file":
            rows = [
                row | {"file": value} if row["file"] == actual[0]["file"] else row for row in rows if value
            ]
        else:
            rows = [row | {key: value} if key == "scale" or row in actual else row for row in rows]
        self._replace(name, rows)

    def _answer(self) -> None:
        question, source, text = self._trial.error, self._trial.asking, self.answers.currentText().strip()
        if isinstance(question, Question) and source:
            column, _, start = text.partition("=")
            special = {
                "where": source.where | {column: start},
                "file_step": int(text) if text.isdecimal() else text,
            }
            answer = {question.choice: special.get(question.choice, text)}
            is_about_file = question.choice not in ("column", "where", "unit")
            self._replace_all(
                [
                    it.to_row()
                    | (answer if it == source or (is_about_file and it.file == source.file) else {})
                    for it in self._sources
                ]
            )

    def _move_case(self) -> None:
        if isinstance(error := self._trial.error, HistoryTooOld):
            case, day = self._desk.draft, error.last_day + dt.timedelta(days=1)
            step = max(case.step_minutes, period_minutes(case.market.rules, day) or 0)
            self._desk.replace(move_case(self._desk.document, day, step_minutes=step), tr("change of day"))
            self._try()

    def _replace(self, name: str, rows: list[dict[str, Any]]) -> None:
        self._replace_all([*(source.to_row() for source in self._sources if source.series != name), *rows])

    def _replace_all(self, rows: list[dict[str, Any]]) -> None:
        try:
            self._sources = [checked(Source, row) for row in rows]
        except InputError as error:
            self.use_button.setEnabled(False)
            self.notice.say(str(error), "error")
        else:
            self._try()

    def _try(self) -> None:
        """One trial at a time. If the choices have changed by its end, the next one starts."""
        for widget in (self.answers, self.answer_button, self.move_button):
            widget.hide()
        self.use_button.setEnabled(False)
        self.notice.say(tr("Reading the history…"))
        self.lines.show_sources(self._sources, self._trial.columns)
        if not self._is_trying:
            self._is_trying, desk = True, self._desk
            job = partial(try_out, desk.document, desk.draft, self._sources, self._folder)
            desk.runner.aside(job, partial(self._take, self._sources))

    def _take(self, tried: list[Source], trial: Trial) -> None:
        self._is_trying = False
        if self._is_closed:
            return
        if tried is not self._sources:
            self._try()
            return
        self._trial, self._sources = trial, trial.sources
        self.lines.show_sources(trial.sources, trial.columns)
        self._charts.set_figures(trial.figures(), tr("The forecast will show here."))
        self.use_button.setEnabled(trial.error is None)
        if trial.error:
            self._say_error(trial.error, trial.asking)
        elif learnt := trial.learnt:
            said = [*map(str, learnt.accuracy), *map(in_dialog_words, learnt.warnings[:_MOST_SAID])]
            self.notice.say("\n".join(said), "warning" if learnt.warnings else "info")
        else:
            self.notice.say(
                tr("Choose a file of past prices. Four weeks will do, and six months are better.")
            )

    def _say_error(self, error: InputError, asking: Source | None) -> None:
        if isinstance(error, Question) and asking and error.choice in Source.model_fields:
            self.answers.clear()
            self.answers.addItems(error.options[:200])
            self.answers.show()
            self.answer_button.show()
        elif isinstance(error, HistoryTooOld):
            day = error.last_day + dt.timedelta(days=1)
            self.move_button.setText(tr("Move the case to {day}").format(day=day))
            self.move_button.show()
        self.notice.say(in_dialog_words(str(error)), "warning" if isinstance(error, Question) else "error")

    def _use(self) -> None:
        desk, learnt = self._desk, self._trial.learnt
        changed = (
            with_history(desk.document, self._sources, learnt) if learnt else without_history(desk.document)
        )
        desk.replace(changed, tr("forecast from history"))
        desk.say(" ".join(map(str, learnt.accuracy[:1])) if learnt else "")
        self.accept()

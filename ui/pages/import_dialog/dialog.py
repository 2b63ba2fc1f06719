"""The import dialog: the raw rows, what was detected, and a chart of the day, with each choice open."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from vppdesk.case.edit.documents import dict_at, list_at
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers.files.paths import stored_path
from vppdesk.readers.into_case.plausibility import Implausible
from vppdesk.readers.into_case.refresh import likely_pattern
from vppdesk.readers.into_case.tables import TABLES
from vppdesk.readers.questions import Question

from ...kit.charts import Chart
from ...kit.steps import step_through
from ...kit.tables import ArraySheet, SheetView
from ...kit.text import tooltip, tr
from ...kit.widgets import Card, Notice, button, label, scrolling, split
from ...state.desk import Desk
from .choices import ChoicesForm, answer_in_words, in_dialog_words
from .preview import Entries, ImportPreview, look
from .views import figure_of, raw_table

_TYPING_PAUSE_MS = 250
_PAINTING_MS = 40
_MOST_ANSWER_BUTTONS = 3


class ImportDialog(QDialog):
    """`origin` is a file, or pasted text. `entries` are choices made already, such as the series."""

    case_found = Signal()
    """The file is a whole case in a workbook."""

    def __init__(self, desk: Desk, parent: QWidget | None, origin: Path | str, entries: Entries) -> None:
        super().__init__(parent)
        self.desk, self._origin, self._openings = desk, origin, desk.openings
        self._folder = desk.path.parent if desk.path else None
        self.preview: ImportPreview | None = None
        self._is_reading, self._is_outdated, self._is_closed = True, False, False
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._timer.timeout.connect(self._read)
        self._answers: list[QPushButton] = []
        self._accepted = ""
        self._make_parts()
        self._lay_out()
        self._allow_import(False)
        self.chart.set_figure(None, tr("Reading the file…"))
        self._show_relevant(entries)
        step_through(self, self._begin(entries))

    @property
    def is_settled(self) -> bool:
        """Whether what it shows is for the choices as they stand."""
        return not (self._is_reading or self._timer.isActive())

    def done(self, result: int) -> None:
        self._is_closed = True
        self._timer.stop()
        super().done(result)

    def _make_parts(self) -> None:
        document, is_file = self.desk.document, isinstance(self._origin, Path)
        name = self._origin.name if isinstance(self._origin, Path) else tr("pasted text")
        self.setWindowTitle(tr("Import from {file}").format(file=name))
        self.form = ChoicesForm(list(dict_at(document, ("series",))), bool(list_at(document, ("scenarios",))))
        self.form.edited.connect(self._read_soon)
        self._form_area = scrolling(QWidget())
        self.rows, self.chart, self.notice = ArraySheet(), Chart(), Notice()
        self._rows_note = label(role="muted")
        self.remember = QCheckBox(tr("Refresh tomorrow from the newest file named"))
        self.remember.setChecked(is_file)
        self.pattern = QLineEdit(likely_pattern(name) if is_file else "")
        self.pattern.setAccessibleName(tr("The file's name, or a pattern"))
        self.pattern.setToolTip(tooltip(tr("In the same folder. * stands for any text, such as a date.")))
        self.append = QCheckBox(tr("Keep the rows that the table has"))
        for box in (self.remember, self.append):
            box.clicked.connect(self._read_soon)
        self.pattern.textEdited.connect(self._read_soon)
        self.import_button = button(tr("Import"), self._import_and_close, "primary")
        self.import_button.setDefault(True)
        self.more_button = button(tr("Import and take another"), self._import_and_stay)

    def _lay_out(self) -> None:
        """The containers go in first and empty: each new parent restyles all that a widget holds."""
        body, choices, rows, picture = QVBoxLayout(self), Card(), Card(tr("The file")), QWidget()
        body.addWidget(split(choices, split(rows, picture, (2, 3), stacked=True), (2, 3)), 1)
        choices.body.addWidget(self._form_area)
        self._form_area.setWidget(self.form)
        self.form.setAutoFillBackground(False)
        self.form.hide()  # Until it has its rows.
        rows.tools.addWidget(self._rows_note)
        rows.body.addWidget(SheetView(self.rows, tr("The file's first rows")))
        around_chart = QVBoxLayout(picture)
        around_chart.setContentsMargins(0, 0, 0, 0)
        around_chart.addWidget(self.chart)
        bottom = QHBoxLayout()
        for widget in (self.remember, self.pattern, self.append):
            bottom.addWidget(widget, int(widget is self.pattern))
        bottom.addStretch(1)
        for each in (self.more_button, button(tr("Close"), self.reject), self.import_button):
            bottom.addWidget(each)
        body.addWidget(self.notice)
        body.addLayout(bottom)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1140, 670)

    def _own_entries(self) -> Entries:
        file = "pasted"
        if isinstance(self._origin, Path):
            file = stored_path(
                self._origin.parent / (self.pattern.text().strip() or self._origin.name), self._folder
            )
        boxes = {"remember": self.remember.isChecked(), "append": self.append.isChecked()}
        return {"file": file, "accepted": self._accepted, **boxes}

    def _read_soon(self) -> None:
        self._allow_import(False)
        self._timer.start()

    def _read(self) -> None:
        if self._is_reading:
            self._is_outdated = True
            return
        try:
            self._start(self.form.entries() | self._own_entries())
        except InputError as error:
            self._say(error, None)

    def _begin(self, entries: Entries) -> Iterator[object]:
        yield from self.form.build()
        self.form.fill_in(entries)
        self.form.setEnabled(False)
        self.form.show()
        # Beside a thread that is reading, the form's first painting would take four times as long.
        QTimer.singleShot(_PAINTING_MS, self, lambda: self._start(entries | self._own_entries()))

    def _start(self, entries: Entries) -> None:
        self._is_reading, self._is_outdated = True, False
        self._allow_import(False)
        self.desk.runner.aside(
            partial(look, self._origin, self.desk.document, entries, self.preview), self._show
        )

    def _show(self, preview: ImportPreview) -> None:
        if self._is_closed:
            return
        earlier, self.preview, self._is_reading = self.preview, preview, False
        if earlier is None:
            self.form.setEnabled(True)
            self.form.fill_in(preview.entries)
            self.pattern.setText(Path(preview.entries["file"]).name)
            if preview.is_case:
                self.case_found.emit()
        if self._is_outdated:
            self._read()
        elif not self._is_closed:
            if (sheet := preview.sheet) and not (earlier and earlier.sheet is sheet):
                self.rows.show(raw_table(sheet))
                self._rows_note.setText(
                    f"{sheet.name[:40]}  " + counted(len(sheet.rows), tr("row"), tr("rows"))
                )
            self.form.show_findings(preview)
            self._show_relevant(preview.entries)
            is_table = preview.entries.get("into") in TABLES
            empty = (
                tr("The rows go into the table as they stand.")
                if is_table
                else tr("The day shows here once it can be read.")
            )
            self.chart.set_figure(figure_of(preview, self.desk.document), empty)
            self._say(preview.error, preview)
            self._allow_import(preview.apply is not None and self.is_settled)

    def _show_relevant(self, entries: Entries) -> None:
        is_table = entries.get("into") in TABLES
        for widget in (self.remember, self.pattern):
            widget.setVisible(isinstance(self._origin, Path) and not is_table)
        self.append.setVisible(is_table)

    def _say(self, error: InputError | None, preview: ImportPreview | None) -> None:
        while self._answers:
            self._answers[-1].hide()
            self._answers.pop().deleteLater()
        if isinstance(error, Question):
            editor = self.form.editors.get(error.choice)
            where = tr(" Choose under “{name}”.").format(name=editor.accessibleName()) if editor else ""
            self.notice.say(in_dialog_words(error.cause) + where, "warning")
            self._offer_answers(error)
            if editor:
                self._form_area.ensureWidgetVisible(editor)
        elif error:
            self.notice.say(in_dialog_words(str(error)), "error")
        elif preview and (imported := preview.imported):
            text = "\n".join([imported.summary, *imported.warnings[:4]])
            self.notice.say(in_dialog_words(text), "warning" if imported.warnings else "good")

    def _offer_answers(self, question: Question) -> None:
        if question.choice in self.form.editors and len(question.options) <= _MOST_ANSWER_BUTTONS:
            for option in question.options:
                text = answer_in_words(question.choice, option)[:40]
                self._answers.append(button(text, partial(self.form.enter, question.choice, option)))
        if isinstance(question, Implausible):
            if not question.options and question.choice != "column":
                self._answers.append(button(tr("Scale it…"), self.form.editors[question.choice].setFocus))
            self._answers.append(button(tr("Take it as it is"), partial(self._accept_doubt, question.cause)))
        for answer in self._answers:
            self.notice.row.addWidget(answer)

    def _accept_doubt(self, cause: str) -> None:
        self._accepted = cause
        self._read_soon()

    def _allow_import(self, is_allowed: bool) -> None:
        self.import_button.setEnabled(is_allowed)
        self.more_button.setEnabled(is_allowed)

    def _import(self) -> bool:
        if not (self.preview and self.preview.apply) or self._openings != self.desk.openings:
            return False
        try:
            imported = self.preview.apply(self.desk.document)
        except InputError as error:
            self._say(error, None)
            return False
        self.desk.replace(imported.document, tr("the import"))
        self.desk.say(imported.summary)
        return True

    def _import_and_close(self) -> None:
        if self._import():
            self.accept()

    def _import_and_stay(self) -> None:
        """What belongs to the file stays chosen, and what belongs to the column does not."""
        if self._import():
            self.form.fill_in(
                dict.fromkeys(("series", "column", "unit", "fill", "scale", "installed_mw", "plant_mw"))
            )
            self._read_soon()

"""One study on the page: its form, its progress, and what it found."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from vppdesk.case import Case
from vppdesk.core.errors import InputError, VppError
from vppdesk.solver.backend.worker import Stopped
from vppdesk.studies import StudyProgress
from vppdesk.studies.findings import Study

from ...kit.text import tr
from ...kit.widgets import Card, Notice, Tone, button, label, scrolling
from ...state.desk import Desk
from .findings import FindingsView
from .form import StudyForm

_FORM_WIDTH = 330


class Part(QWidget):
    ended = Signal()

    def __init__(self, desk: Desk, form: StudyForm) -> None:
        super().__init__()
        self.desk, self.form = desk, form
        self.study: Study | None = None
        self._studied: Case | None = None
        self._asked: list[object] = []
        self._is_running = False
        self._said: tuple[str, Tone] | None = None
        self.notice, self.view = Notice(), FindingsView(form.purpose)
        self.run_button = button(tr("Run"), self.run, "primary")
        self.stop_button = button(tr("Stop"), desk.runner.stop)
        self.progress, self._stage = QProgressBar(textVisible=False), label(role="muted")
        self.progress.setAccessibleName(tr("Progress"))
        form.lines.addStretch(1)
        entries = scrolling(form)
        entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        card = Card("", entries, self._stage, self.progress)
        card.setFixedWidth(_FORM_WIDTH)
        buttons = QHBoxLayout()
        buttons.addWidget(self.run_button, 1)
        buttons.addWidget(self.stop_button)
        card.body.addLayout(buttons)
        found = QVBoxLayout()
        found.addWidget(self.notice)
        found.addWidget(self.view, 1)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 8, 0, 0)
        row.addWidget(card)
        row.addLayout(found, 1)
        desk.opened.connect(self._forget)
        for signal in form.entry_signals():
            signal.connect(self._show_standing)

    def refresh(self) -> None:
        case, runner = self.desk.case, self.desk.runner
        if case:
            self.form.refresh(case)
        self.form.setEnabled(case is not None and not self._is_running)
        self.run_button.setEnabled(case is not None and not runner.is_busy)
        self.stop_button.setEnabled(self._is_running and not runner.is_stopping)
        self.progress.setVisible(self._is_running)
        self._stage.setVisible(self._is_running)
        self._show_standing()

    def _show_standing(self) -> None:
        case = self.desk.case
        is_stale = self.study is not None and case != self._studied
        self.form.show_study(None if is_stale else self.study)
        if case is None:
            self.notice.say(tr("The case has problems. Mend them to run a study."), "warning")
        elif self._said:
            self.notice.say(*self._said)
        elif is_stale:
            self.notice.say(tr("The case has changed since this study ran."), "warning")
        elif self.study is not None and self.form.entries() != self._asked:
            self.notice.say(tr("These figures are for other entries than those on the left."), "warning")
        else:
            is_partial = self.study is not None and not self.study.is_complete
            self.notice.say(tr("Stopped. This is what was done by then.") * is_partial, "warning")

    def run(self) -> None:
        if (case := self.desk.case) is None:
            return
        self._said, opening = None, self.desk.openings
        try:
            job = self.form.job(case)
        except InputError as error:
            self._fail(opening, error)
            return
        self.progress.setRange(0, 0)
        self._stage.setText(tr("Starting…"))
        self._is_running = self.desk.runner.start(
            self.form.title,
            job,
            partial(self._finish, opening, case, self.form.entries()),
            on_progress=self._advance,
            on_failure=partial(self._fail, opening),
        )
        self.refresh()

    def _advance(self, progress: StudyProgress) -> None:
        self.progress.setRange(0, progress.total)
        self.progress.setValue(progress.done)
        self._stage.setText(str(progress))

    def _finish(self, opening: int, case: Case, asked: list[object], study: Study) -> None:
        self._is_running = False
        if opening == self.desk.openings:
            self.study, self._studied, self._asked = study, case, asked
            self.view.show_findings(study.findings())
        self.ended.emit()

    def _fail(self, opening: int, error: VppError) -> None:
        self._is_running = False
        if opening == self.desk.openings:
            self._said = (str(error), "info" if isinstance(error, Stopped) else "error")
        self.ended.emit()

    def _forget(self) -> None:
        self.study = self._studied = self._said = None
        self.view.show_findings(None)

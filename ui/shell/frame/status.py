"""The status line: what is going on, and whether the result fits the inputs."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from vppdesk.case.edit.other_day import day_of

from ...kit.text import tr
from ...kit.widgets import label, set_role
from ...state.desk import Desk


class StatusLine(QStatusBar):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.setSizeGripEnabled(False)
        self.setContentsMargins(10, 0, 10, 0)
        self.message, self.freshness, self._day = label(), label(), label(role="muted")
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._progress = QProgressBar()
        self._progress.setAccessibleName(tr("Working"))
        self._progress.setRange(0, 0)
        self._progress.setFixedWidth(90)
        self.addWidget(self._progress)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.freshness)
        self.addPermanentWidget(self._day)
        self._day.setContentsMargins(12, 0, 0, 0)
        self._progress.hide()
        desk.said.connect(self.message.setText)
        desk.changed.connect(self._forget_message)
        desk.changed.connect(self._refresh)
        desk.result_changed.connect(self._refresh)
        desk.runner.busy_changed.connect(self._show_work)

    def _forget_message(self) -> None:
        if not self._desk.runner.is_busy:
            self.message.clear()

    def _show_work(self) -> None:
        runner = self._desk.runner
        self._progress.setVisible(runner.is_busy)
        self.message.setText(tr("Stopping…") if runner.is_stopping else f"{runner.title}…" * runner.is_busy)

    def _refresh(self) -> None:
        desk = self._desk
        fresh = tr("Results are out of date") if desk.is_stale else tr("Results are up to date")
        self.freshness.setText(fresh if desk.result and desk.result.schedule else "")
        set_role(self.freshness, "warning" if desk.is_stale else "")
        day = day_of(desk.document)
        words = tr("{periods} periods of {step} min · {zone}")
        self._day.setText(
            words.format(periods=day.periods, step=day.step_minutes, zone=day.timezone) if day else ""
        )

"""The stress test's form."""

from PySide6.QtWidgets import QLineEdit

from vppdesk.case import Case
from vppdesk.core.limits import MAX_SCENARIOS
from vppdesk.schedule.result import Result
from vppdesk.studies import stress_test

from ...kit.text import tr
from ...kit.widgets import label
from ...state.desk import Desk
from .form import Job, StudyForm, count_box, number_in


class StressForm(StudyForm):
    def __init__(self, desk: Desk) -> None:
        purpose = tr("Fix the bids and settle them on days that the optimiser never saw.")
        super().__init__(desk, tr("Stress test"), purpose)
        self.days, self.seed, self.calls = (
            count_box(1, MAX_SCENARIOS, 1000),
            count_box(1, 10**6, 1),
            QLineEdit(),
        )
        self.calls.setPlaceholderText(tr("The chance of activation"))
        self._whose = label(role="muted", wraps=True)
        self.add(tr("Fresh days"), self.days)
        self.add(tr("Seed"), self.seed, tr("Another seed draws other days."))
        self._calls_caption = self.add(tr("Chance of a call in each period (0–1)"), self.calls)
        self.lines.addSpacing(6)
        self.lines.addWidget(self._whose)

    def refresh(self, case: Case) -> None:
        for part in (self._calls_caption, self.calls):
            part.setVisible(case.traits.is_called)
        solved = tr("The bids of the Results page are tested as rounded, without any edits.")
        self._whose.setText(solved if self._result() else tr("The case is solved first."))

    def job(self, case: Case) -> Job:
        subject, settings, days, seed = (
            self._result() or case,
            self.desk.settings,
            self.days.value(),
            self.seed.value(),
        )
        chance = number_in(self.calls) if case.traits.is_called else None
        return lambda worker, monitor: worker.run(
            stress_test, subject, settings, days=days, seed=seed, call_probability=chance, monitor=monitor
        )

    def _result(self) -> Result | None:
        result = self.desk.result
        return result if result and result.is_sound and not self.desk.is_stale else None

"""The form for learning scenarios from history."""

from typing import get_args

from PySide6.QtCore import SignalInstance

from vppdesk.case import Case
from vppdesk.case.sources import Source
from vppdesk.case.uncertainty import Reduction, Uncertainty
from vppdesk.core.fields import columns
from vppdesk.core.limits import MAX_SCENARIOS
from vppdesk.readers.into_case.saved_history import with_history
from vppdesk.scenarios.past_errors import ERROR_DAYS, LEAST_ERROR_DAYS
from vppdesk.studies import learn_scenarios
from vppdesk.studies.findings import Study
from vppdesk.studies.learning.outcome import LearntScenarios

from ...kit.text import tr
from ...kit.widgets import button
from ...state.desk import Desk
from .form import Job, StudyForm, choice_box, count_box, offer
from .history import HistoryChoice


class HistoryForm(StudyForm):
    """What the two studies of a history both ask."""

    def __init__(self, desk: Desk, title: str, purpose: str, history: HistoryChoice) -> None:
        super().__init__(desk, title, purpose)
        self.history = history
        self.keep, self.reduction = count_box(0, MAX_SCENARIOS, 0, tr("As the case says")), choice_box()
        offer(self.reduction, [(tr("As the case says"), ""), *((name, name) for name in get_args(Reduction))])
        history.add_to(self)

    def entries(self) -> list[object]:
        return [*super().entries(), self.history.path, self.history.mapping]

    def entry_signals(self) -> list[SignalInstance]:
        return [*super().entry_signals(), self.history.changed]

    def add_reduction(self) -> None:
        self.add(tr("Scenarios kept"), self.keep)
        self.add(tr("Reduction"), self.reduction, tr(columns(Uncertainty)["reduction"].description))


class LearningForm(HistoryForm):
    def __init__(self, desk: Desk, history: HistoryChoice) -> None:
        purpose = tr("Learn this day's scenarios from the errors of past forecasts.")
        super().__init__(desk, tr("Scenarios from history"), purpose, history)
        self._learnt: LearntScenarios | None = None
        self._sources: list[Source] = []
        self.days = count_box(LEAST_ERROR_DAYS, 1000, ERROR_DAYS)
        self.use_button = button(
            tr("Use in the case"),
            self._use,
            tip=tr("With its forecasts. Every refresh then learns them anew."),
        )
        self.add(tr("Past days to learn from"), self.days)
        self.add_reduction()
        self.lines.addSpacing(8)
        self.lines.addWidget(self.use_button)

    def job(self, case: Case) -> Job:
        read, days = self.history.reader(case), self.days.value()
        self._sources = self.history.sources(case)
        keep, reduction = self.keep.value() or None, self.reduction.currentData() or None
        return lambda worker, monitor: worker.run(
            learn_scenarios, case, read(), keep=keep, reduction=reduction, days=days, monitor=monitor
        )

    def show_study(self, study: Study | None) -> None:
        self._learnt = study if isinstance(study, LearntScenarios) else None
        self.use_button.setEnabled(self._learnt is not None)

    def _use(self) -> None:
        if self._learnt:
            self.desk.replace(
                with_history(self.desk.document, self._sources, self._learnt), tr("scenarios from history")
            )
            self.desk.page_wanted.emit("scenarios")

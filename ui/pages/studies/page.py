"""The Studies page: a tab for each study."""

from PySide6.QtWidgets import QTabWidget

from vppdesk.studies import export_study

from ...kit.dialogs import file_to_save
from ...kit.text import tr
from ...kit.widgets import button
from ...state.desk import Desk
from ..page import Page
from .backtest import BacktestForm
from .contracts import ContractsForm
from .history import HistoryChoice
from .learnt_scenarios import LearningForm
from .part import Part
from .stress import StressForm
from .sweep import SweepForm


class StudiesPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Studies"), tr("What a contract is worth, and what the bids would really earn.")
        )
        history = HistoryChoice(desk)
        forms = {
            "sweep": SweepForm(desk),
            "contracts": ContractsForm(desk),
            "stress": StressForm(desk),
            "scenarios": LearningForm(desk, history),
            "backtest": BacktestForm(desk, history),
        }
        self.parts = {key: Part(desk, form) for key, form in forms.items()}
        self.tabs = QTabWidget()
        self.export_button = button(tr("Export to Excel…"), self._export)
        for part in self.parts.values():
            self.tabs.addTab(part, part.form.title)
            part.ended.connect(self.invalidate)
        self.tabs.currentChanged.connect(self.invalidate)
        desk.runner.busy_changed.connect(self.invalidate)
        self.tools.addWidget(self.export_button)
        self.body.addWidget(self.tabs, 1)

    @property
    def part(self) -> Part:
        return list(self.parts.values())[self.tabs.currentIndex()]

    def refresh(self) -> None:
        self.part.refresh()
        self.export_button.setEnabled(self.part.study is not None)

    def _export(self) -> None:
        study, name = self.part.study, f"{self.part.form.title}.xlsx"
        path = study and file_to_save(
            self, tr("Export the study"), tr("Excel workbooks (*.xlsx)"), "studies", name
        )
        if study and path:
            wrote = tr("Wrote {path}").format(path=path)
            self.desk.runner.aside(lambda: export_study(study, path), lambda _: self.desk.say(wrote))

"""What has to be said above a result, each with the button that deals with it."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from vppdesk.audit import tightened
from vppdesk.report.results import notices, warnings
from vppdesk.schedule.findings import Audit
from vppdesk.schedule.result import Result, Settings

from ...kit.alert import Alert
from ...kit.text import tr
from ...kit.widgets import button
from ...state.desk import Desk
from .no_schedule import is_unreadable

_OLD_INPUT, _OF_THE_NETWORK = "the values for ", "AC power flow"


class Alerts(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.breaches, self.stale, self.unproven = Alert("error"), Alert("warning"), Alert("info")
        self.network, self.notices, self.warnings = Alert("warning"), Alert("info"), Alert("warning")
        self.again = button(tr("Solve again"), desk.solve_wanted.emit)
        self.prove = button(tr("Go on to prove it"), self._prove)
        self.tighten = button(tr("Tighten the network limits and solve again"), self._tighten)
        self.stale.row.addWidget(self.again)
        self.unproven.row.addWidget(self.prove)
        self.network.row.addWidget(self.tighten)
        self._alerts = self.breaches, self.stale, self.warnings, self.network, self.notices, self.unproven
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for alert in self._alerts:
            column.addWidget(alert)
        desk.runner.busy_changed.connect(self._enable_buttons)
        self._enable_buttons()

    def refresh(self) -> None:
        result, is_stale = self._desk.result, self._desk.is_stale
        for alert in self._alerts:
            alert.list([])
        if is_stale:
            self.stale.list([tr("Out of date: the case has changed since this was solved.")])
        if result and result.audit:
            lead = tr("The audit failed, so this cannot be exported.")
            self.breaches.list([str(breach) for breach in result.audit.breaches], lead)
            if not is_unreadable(result):
                self._list_warnings(result, result.audit)
            if result.status == "feasible" and result.case.traits.proves_its_gap and not is_stale:
                self.unproven.list([tr("This is the best schedule found. It is not proven to be the best.")])
        self.setVisible(any(alert.messages for alert in self._alerts))

    def _list_warnings(self, result: Result, audit: Audit) -> None:
        found = warnings(result)
        self.notices.list([notice for notice in notices(result) if notice not in found])
        if tightened(result.case, result.case, audit):
            self.network.list([warning for warning in found if _OF_THE_NETWORK in warning])
        others = [warning for warning in found if warning not in self.network.messages]
        # Only the first is in view, and none matters more than figures made from another day's inputs.
        self.warnings.list(sorted(others, key=lambda warning: _OLD_INPUT not in warning))

    def _enable_buttons(self) -> None:
        for each in self.again, self.prove, self.tighten:
            each.setEnabled(not self._desk.runner.is_busy)

    def _prove(self) -> None:
        self._solve_once(replace(_settings_of(self._desk.result), prove=True, time_limit=None))

    def _tighten(self) -> None:
        self._solve_once(replace(_settings_of(self._desk.result), tighten_network=True))

    def _solve_once(self, settings: Settings) -> None:
        usual, self._desk.settings = self._desk.settings, settings
        self._desk.solve_wanted.emit()
        self._desk.settings = usual


def _settings_of(result: Result | None) -> Settings:
    return result.settings if result else Settings()

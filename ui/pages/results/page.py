"""The Results page: the figures as tiles, and under them the charts or the tables."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QWidget

from vppdesk.report.results import figures, headlines, tables
from vppdesk.report.view import scenario_names
from vppdesk.schedule.result import Result

from ...kit.charts import ChartStack
from ...kit.tables.picker import TablePicker
from ...kit.text import tr
from ...kit.tiles import Tiles
from ...kit.widgets import button, choice, scrolling
from ...state.desk import Desk
from ..page import Page
from .alerts import Alerts
from .no_schedule import is_unreadable, no_schedule
from .readings import readings
from .reserve_plan import has_reserve, save_reserve
from .why import Why

_SIDE_WIDTH = 280


class ResultsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Results"))
        self._shown: Result | None = None
        self.save_plan = button(tr("Save reserve as a contract plan…"), lambda: save_reserve(desk, self))
        self.scenario = choice(tr("Scenario to show"))
        self.tabs = QTabBar()
        self.tabs.setAccessibleName(tr("Charts or tables"))
        self.tabs.addTab(tr("Charts"))
        self.tabs.addTab(tr("Tables"))
        self.alerts, self.tiles, self.charts, self.why = Alerts(desk), Tiles(), ChartStack(), Why()
        self.tables = TablePicker(tr("The result's numbers"))
        self.empty = scrolling(QWidget())
        self._views = QStackedWidget()
        self._lay_out()
        self.charts.period_chosen.connect(self.why.period.setCurrentIndex)
        self.why.period_chosen.connect(self.charts.set_chosen_period)
        self.scenario.currentIndexChanged.connect(self._show_scenario)
        desk.opened.connect(self._forget)
        self.tabs.currentChanged.connect(self._show_scenario)

    def refresh(self) -> None:
        result = self.desk.result
        schedule = result.schedule if result and not is_unreadable(result) else None
        self.alerts.refresh()
        self.save_plan.setVisible(has_reserve(result))
        self.tiles.setVisible(schedule is not None)
        self.tabs.setVisible(schedule is not None)
        is_real_time = bool(result and result.case.cleared and result.case.traits.has_real_time)
        self.scenario.setVisible(schedule is not None and schedule.scenarios.count > 1 and not is_real_time)
        self.purpose.setText(_subject(result) if result else "")
        if result is None or schedule is None:
            self._shown = None
            self.empty.setWidget(no_schedule(self.desk))
            self._views.setCurrentWidget(self.empty)
            return
        found = [headline for headline in headlines(result) if headline.applies]
        if (shown := readings(result, found, is_stale=self.desk.is_stale)) != self.tiles.readings:
            self.tiles.set_readings(shown)
        if result is not self._shown:
            self._shown = result
            self.why.set_headlines([headline for headline in found if not headline.leading])
            with QSignalBlocker(self.scenario):
                self.scenario.clear()
                self.scenario.addItems(scenario_names(schedule.scenarios))
                self.scenario.setCurrentIndex(schedule.scenarios.likeliest)
            self._show_scenario()

    def _forget(self) -> None:
        self._shown = None
        self.why.period.clear()

    def _lay_out(self) -> None:
        for tool in self.save_plan, self.scenario, self.tabs:
            self.tools.addWidget(tool)
        side = scrolling(self.why)
        side.setFixedWidth(_SIDE_WIDTH)
        charts = QWidget()
        row = QHBoxLayout(charts)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.charts, 1)
        row.addWidget(side)
        for view in charts, self.tables, self.empty:
            self._views.addWidget(view)
        self.body.addWidget(self.alerts)
        self.body.addWidget(self.tiles)
        self.body.addWidget(self._views, 1)

    def _show_scenario(self) -> None:
        result, scenario = self._shown, self.scenario.currentIndex()
        if result is None:
            return
        self._views.setCurrentIndex(self.tabs.currentIndex())
        if self._views.currentWidget() is self.tables:
            self.tables.set_tables(tables(result, scenario))
        else:
            self.charts.set_figures(figures(result, scenario))
            self.why.set_result(result, scenario)


def _subject(result: Result) -> str:
    text = tr("For {day}, solved in {seconds:.1f} s") if result.schedule else tr("For {day}")
    return text.format(
        day=f"{result.case.day:%a} {result.case.day.day} {result.case.day:%b %Y}", seconds=result.seconds
    )

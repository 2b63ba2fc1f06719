"""The Portfolio page: a table for each kind of asset, and the network."""

from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QTabBar, QWidget

from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import list_at
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.fields import columns
from vppdesk.report.asset import asset_colours
from vppdesk.report.colours import Colour

from ...kit.charts import Chart
from ...kit.charts.palette import qcolor
from ...kit.icons import icon
from ...kit.tables import SheetView
from ...kit.text import tr
from ...kit.widgets import split
from ...state.desk import Desk
from ..editors.rows import RowsSheet
from ..page import Page
from .network import NetworkPanel
from .previews import size_figure, table_figure

_TABS = (*ASSET_TABLES, "network")


class PortfolioPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk,
            tr("Portfolio"),
            tr("Type in the last row to add an asset, or paste rows from a spreadsheet."),
        )
        self._colours: dict[str, Colour] = {}
        self._openings = 0
        self.tabs = QTabBar()
        self.tabs.setAccessibleName(tr("Kind of asset"))
        self.tabs.setExpanding(False)
        for _ in _TABS:
            self.tabs.addTab("")
        self.all_columns = QCheckBox(tr("Show unused columns"))
        self.tools.addWidget(self.all_columns)
        self.sheets = {table: RowsSheet(desk, (table,)) for table in ASSET_TABLES}
        self.views = {table: SheetView(sheet, _title(table)) for table, sheet in self.sheets.items()}
        self._tables = QStackedWidget()
        for table, view in self.views.items():
            self.sheets[table].colour_of = self._colour_of
            self._tables.addWidget(view)
        self._day_chart, self._size_chart = Chart(), Chart()
        charts = QWidget()
        row = QHBoxLayout(charts)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        row.addWidget(self._day_chart, 3)
        row.addWidget(self._size_chart, 2)
        self.network = NetworkPanel(desk)
        self._content = QStackedWidget()
        self._content.addWidget(split(self._tables, charts, (4, 5), stacked=True))
        self._content.addWidget(self.network)
        self.body.addWidget(self.tabs)
        self.body.addWidget(self._content, 1)
        self.tabs.currentChanged.connect(self.invalidate)
        self.all_columns.toggled.connect(self.invalidate)

    def refresh(self) -> None:
        draft = self.desk.draft
        if self._openings != self.desk.openings:
            self._openings = self.desk.openings
            self.tabs.setCurrentIndex(next((at for at, key in enumerate(_TABS) if getattr(draft, key)), 0))
        self._label_tabs()
        table = _TABS[self.tabs.currentIndex()]
        self._content.setCurrentIndex(table == "network")
        if table == "network":
            self.all_columns.setEnabled(False)
            self.network.refresh()
            return
        self._colours = asset_colours(draft)
        sheet = self.sheets[table]
        sheet.shows_unused = self.all_columns.isChecked()
        sheet.refresh()
        self.all_columns.setEnabled(sheet.shows_unused or sheet.hidden_columns > 0)
        self._tables.setCurrentWidget(self.views[table])
        self.later(self._draw)

    def reveal(self, location: Location) -> None:
        self.tabs.setCurrentIndex(_TABS.index(str(location[0])))
        self.refresh()
        (self.network if location[0] == "network" else self.views[str(location[0])]).reveal(location)

    def _draw(self) -> None:
        draft, table = self.desk.draft, _TABS[self.tabs.currentIndex()]
        if table != "network":
            about = tr(columns(Case)[table].description) + " " + tr("There are none yet.")
            if getattr(draft, table):
                about = tr("This chart shows once the day and its forecasts have values.")
            self._day_chart.set_figure(table_figure(draft, table), about)
            self._size_chart.set_figure(size_figure(draft), tr("The plant has no assets yet."))

    def _label_tabs(self) -> None:
        faulty = {problem.location[0] for problem in self.desk.review.errors if problem.location[1:]}
        for at, key in enumerate(_TABS):
            count = len(list_at(self.desk.document, ("network", "lines") if key == "network" else (key,)))
            self.tabs.setTabText(at, f"{_title(key)}  {count}" if count else _title(key))
            self.tabs.setTabIcon(at, icon("error", "error") if key in faulty else QIcon())

    def _colour_of(self, name: str) -> QColor | None:
        return qcolor(self._colours[name], self.palette()) if name in self._colours else None


def _title(key: str) -> str:
    return tr(columns(Case)[key].label)

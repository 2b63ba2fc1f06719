"""The Forecasts page: periods down and series across; and, once known, the auction's result."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QTabBar

from vppdesk.case import Location
from vppdesk.case.edit.names import names_in, remove_series, rename_series
from vppdesk.scenarios.learnt import scenarios_following
from vppdesk.scenarios.ranges import is_price

from ...kit.charts import ChartStack
from ...kit.dialogs import ask_for_text
from ...kit.tables import Heading, SheetView
from ...kit.text import caption, tr
from ...kit.widgets import Invitation, Notice, button, column_of, label, split
from ...state.desk import Desk
from ..editors.periods import PeriodColumn, PeriodsSheet
from ..editors.rows import RowsSheet
from ..page import Page
from .auction import AuctionPanel
from .previews import series_figures, series_units

_TABS = ("series", "cleared", "sources")


class ForecastsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Forecasts"), tr("Forecast from history, import a file, or paste a column.")
        )
        self.sheet = PeriodsSheet(desk, scenarios_following)
        self.view, self._charts = SheetView(self.sheet, tr("Forecasts")), ChartStack()
        self.view.horizontalHeader().sectionDoubleClicked.connect(self.rename)
        self.view.horizontalHeader().setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.horizontalHeader().customContextMenuRequested.connect(self._offer_menu)
        self._menu = QMenu(self)
        self._menu.addAction(tr("&New series…"), self.add)
        self._menu.addAction(tr("&Rename this series…"), self.rename)
        self._menu.addAction(tr("Re&move this series"), self.remove)
        self._menu.addAction(tr("&Import into this series…"), self._import)
        series = QPushButton(tr("Series"))
        series.setMenu(self._menu)
        self.tools.addWidget(series)
        tip = tr("Forecast prices from their past, and see how good that has lately been")
        self.tools.addWidget(button(tr("From history…"), self._from_history, tip=tip))
        self.tools.addWidget(
            button(tr("Import…"), self._import, tip=tr("Read a market's or a forecaster's file"))
        )
        self.notice = Notice()
        self._lacking: str | None = None
        self.keep = button(tr("They hold for this day too"), self._keep_stale, "quiet")
        self.offer_history = button(tr("Forecast from history…"), self._from_history, "primary")
        self.offer_import = button("", self._import_lacking, "quiet")
        for offer in (self.offer_history, self.offer_import, self.keep):
            self.notice.row.addWidget(offer)
        self.auction = AuctionPanel(desk)
        self._sources = RowsSheet(desk, ("sources",), first=("series", "into", "file", "column"))
        self.sources = SheetView(self._sources, tr("Sources"))
        self.tabs = QTabBar()
        self.tabs.setAccessibleName(tr("Part of the page"))
        self.tabs.setExpanding(False)
        self.tabs.addTab(tr("Day-ahead"))
        self.tabs.addTab(tr("After the auction"))
        self.tabs.addTab(tr("Sources"))
        text = tr("A series has a number for each period. The price and the assets name those they use.")
        self._content = QStackedWidget()
        self._content.addWidget(column_of(self.notice, split(self.view, self._charts, (2, 3))))
        self._content.addWidget(self.auction)
        about = tr("Each import and history is remembered here, and is read again for every new day.")
        self._content.addWidget(column_of(label(about, "muted"), self.sources))
        self._content.addWidget(
            Invitation(tr("There are no series yet"), text, button(tr("New series…"), self.add))
        )
        self.body.addWidget(self.tabs)
        self.body.addWidget(self._content, 1)
        self.tabs.currentChanged.connect(self.invalidate)

    def refresh(self) -> None:
        tab = self.tabs.currentIndex()
        self._content.setCurrentIndex(tab if tab or self._names() else len(_TABS))
        (self._show_series, self.auction.refresh, self._sources.refresh)[tab]()

    def _show_series(self) -> None:
        names, draft = self._names(), self.desk.draft
        units = series_units(draft)
        unused = tr("No field of the case names this series.")
        headings = [
            Heading(name, units.get(name, ""), description=unused * (name not in units)) for name in names
        ]
        self.sheet.show([PeriodColumn(heading, ("series", heading.label)) for heading in headings])
        empty = [name for name in names if not draft.series.get(name)]
        stale = [name for name in names if draft.is_stale(name)]
        if empty:
            self.notice.say(tr("Still needed: the values of {names}.").format(names=", ".join(empty[:8])))
        else:
            text = tr("Still another day's values: {names}.").format(names=", ".join(stale[:8]))
            self.notice.say(text * bool(stale), "warning")
        self.keep.setVisible(not empty)
        self.offer_history.setVisible(any(is_price(draft, name) for name in empty or stale))
        self._lacking = next((name for name in empty or stale if not is_price(draft, name)), None)
        self.offer_import.setVisible(self._lacking is not None)
        self.offer_import.setText(caption(tr("Import {name}…").format(name=self._lacking)))
        self.later(lambda: self._charts.set_figures(series_figures(self.desk.draft), tr("No values yet.")))

    def reveal(self, location: Location) -> None:
        tab = _TABS.index(str(location[0]))
        self.tabs.setCurrentIndex(tab)
        self.refresh()
        view = (self.view, self.auction.view, self.sources)[tab]
        if not view.reveal(location):
            (self.auction.enter if self.auction.enter.isVisible() else view).setFocus()

    def import_target(self) -> dict[str, str]:
        if _TABS[self.tabs.currentIndex()] != "cleared":
            return {}
        at, columns = self.auction.view.currentIndex().column(), self.auction.sheet.columns
        place = columns[at].location[1:] if 0 <= at < len(columns) else ()
        if place[:1] == ("series",):
            return {"into": "newer-forecast", "series": str(place[1])}
        return {"into": "cleared-position" if place == ("position_mw",) else "cleared-price"}

    def add(self) -> None:
        if name := self._ask_name(tr("New series"), ""):
            self.desk.edit(("series", name), [], tr("new series"))
            self.reveal(("series", name))

    def rename(self) -> None:
        if (old := self._current()) and (new := self._ask_name(tr("Rename the series"), old)):
            self.desk.replace(rename_series(self.desk.document, old, new), tr("renaming of a series"))

    def remove(self) -> None:
        if name := self._current():
            self.desk.replace(remove_series(self.desk.document, name), tr("removal of a series"))
            self.desk.say(tr("Removed the series “{name}”. Ctrl+Z brings it back.").format(name=name))

    def _names(self) -> list[str]:
        return names_in(self.desk.document, "series")

    def _current(self) -> str | None:
        column, names = self.view.currentIndex().column(), self._names()
        if not 0 <= column < len(names) or self.tabs.currentIndex():
            self.desk.say(tr("First click a cell of the series."))
            return None
        return names[column]

    def _ask_name(self, title: str, name: str) -> str | None:
        question = tr("Name:")
        while (typed := ask_for_text(self, title, question, name)) and typed in self._names():
            question = tr("There is a series of that name already. Another name:")
        return typed

    def _offer_menu(self, point: QPoint) -> None:
        header = self.view.horizontalHeader()
        self.view.selectColumn(header.logicalIndexAt(point))
        self._menu.popup(header.mapToGlobal(point))

    def _import(self) -> None:
        column = self.view.currentIndex().column()
        chosen = self._names()[column] if self.view.selectionModel().hasSelection() and column >= 0 else None
        self.desk.import_wanted.emit({"series": None if self.tabs.currentIndex() else chosen})

    def _import_lacking(self) -> None:
        self.desk.import_wanted.emit({"series": self._lacking})

    def _from_history(self) -> None:
        self.desk.command_wanted.emit("history")

    def _keep_stale(self) -> None:
        self.desk.edit(("series_days",), None, tr("keeping of the series"))

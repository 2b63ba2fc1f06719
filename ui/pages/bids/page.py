"""The Bids page: what will be submitted, editable, with the chosen period's curve and the rule check."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QListWidgetItem,
    QMenu,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from vppdesk.bids import Bids
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.export.layouts import LAYOUTS, layouts_for
from vppdesk.bids.export.offers import offer_sheets
from vppdesk.bids.export.tables import as_table
from vppdesk.bids.validation.faults import Cell, Fault, rule_faults
from vppdesk.case import Location
from vppdesk.strategies.trader import trader_of

from ...kit.charts import Chart
from ...kit.short_list import ShortList
from ...kit.tables import ArraySheet, SheetView
from ...kit.text import tr, without_file_keys
from ...kit.tiles import Tiles
from ...kit.widgets import Notice, button, split
from ...state.desk import Desk
from ..page import Page
from .after_auction import AfterAuction
from .book import BidBook
from .details import DetailsDialog
from .export_command import export_bids, with_details
from .figures import curve_figure, day_figure
from .grids import Grid, energy_grid, reserve_grid
from .profiles import Profiles
from .template import choose_template
from .verdict import notes, readings, standing

_MOST_LISTED = 200


class BidsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Bids"), tr("What will be submitted. Selling is positive, buying negative.")
        )
        self.book = BidBook.of(desk)
        self.book.changed.connect(self.invalidate)
        self._add_tools()
        self.notice, self.tiles = Notice(), Tiles()
        self.remarks = ShortList("remarks", tr("Faults and notes"))
        self.remarks.itemActivated.connect(self._go_to_fault)
        self.remarks.itemClicked.connect(self._go_to_fault)
        self.energy = SheetView(ArraySheet(partial(self._edit, energy_grid)), tr("Energy bids"))
        self.offers = SheetView(ArraySheet(partial(self._edit, reserve_grid)), tr("Offers"))
        self.curve, self.day = Chart(), Chart()
        self.energy.row_chosen.connect(self._show_curve)
        self.day.period_chosen.connect(self._choose_period)
        self.after_auction, self.profiles = AfterAuction(self.book), Profiles(self.book)
        self.tabs, self._views = QTabBar(), QStackedWidget()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        charts = split(self.curve, self.day, (1, 1), stacked=True)
        for view, title in (
            (split(self.energy, charts, (5, 3)), tr("Energy")),
            (self.offers, tr("Offers")),
            (self.profiles, tr("Blocks")),
            (self.after_auction, tr("After the auction")),
        ):
            self.tabs.addTab(title)
            self._views.addWidget(view)
        self.tabs.currentChanged.connect(self._views.setCurrentIndex)
        self.tabs.currentChanged.connect(self.invalidate)
        desk.solved.connect(lambda result: None if result.case.cleared else self._start_at_the_bids())
        self._start_at_the_bids()
        self._above = QWidget()
        above = QVBoxLayout(self._above)
        above.setContentsMargins(0, 0, 0, 0)
        above.addWidget(self.notice)
        above.addWidget(self.tiles)
        policy = self._views.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._views.setSizePolicy(policy)
        self.body.addWidget(self.tabs)
        self.body.addWidget(self._above)
        self.body.addWidget(self._views, 1)
        self.body.addWidget(self.remarks)

    def _start_at_the_bids(self) -> None:
        """The tab of the blocks comes forward when it appears."""
        self.tabs.setCurrentIndex(0)
        self.tabs.setTabVisible(self._views.indexOf(self.profiles), False)
        self.invalidate()

    def _add_tools(self) -> None:
        check_tip = tr("Dispatch again on the bids as they stand, and compare with the optimum. (F7)")
        self.check_button = button(tr("Check"), self._check, tip=check_tip)
        QShortcut(QKeySequence("F7"), self, self._check)
        self.reset_button = button(tr("Drop edits"), self._drop_edits)
        self.export_menu = QMenu(self)
        self.export_menu.aboutToShow.connect(self._fill_export_menu)
        export = button(tr("Export as"), lambda: None)
        export.setMenu(self.export_menu)
        details = button(tr("Details…"), lambda: DetailsDialog(self.desk, self).exec())
        for tool in (self.check_button, self.reset_button, details, export):
            self.tools.addWidget(tool)

    def refresh(self) -> None:
        book, result = self.book, self.desk.result
        if is_real_time(result) and self._views.currentWidget() is not self.after_auction:
            self.tabs.setCurrentIndex(self._views.indexOf(self.after_auction))
        self.tabs.setTabEnabled(0, not is_real_time(result))
        is_before = self._views.currentWidget() is not self.after_auction
        self.after_auction.refresh()
        if is_before and result and not (book.prepared or book.failure or book.is_working):
            book.check()
        faults = self._faults()
        self._above.setVisible(is_before)
        is_settled = book.checked.delivery is not None if book.checked else bool(faults)
        is_solved = bool(result and result.schedule)
        self.check_button.setEnabled(is_before and is_solved and not (is_settled or book.is_working))
        self._views.setVisible(is_solved or not is_before)
        self.reset_button.setEnabled(book.is_edited)
        self.tiles.setVisible(book.prepared is not None)
        if book.prepared:
            self.tiles.set_readings(readings(book.prepared, book.checked))
        if book.prepared or book.failure or book.is_working:
            self.notice.say(*standing(book, faults))
        else:
            self.notice.say(
                tr("Waiting for the solver.") if result else tr("Solve the case to get its bids.")
            )
        self._show_tables(faults)
        self._show_remarks(
            faults if is_before else (), notes(book.checked) if book.checked and is_before else ()
        )

    def reveal(self, location: Location) -> None:
        if location[1:2] == ("template",):
            choose_template(self.book, self)
        elif location[1:2] == ("offer_templates",):
            self.desk.page_wanted.emit("reserve")
        else:
            DetailsDialog(self.desk, self, location).exec()

    def _faults(self) -> tuple[Fault, ...]:
        book = self.book
        return book.checked.faults if book.checked else rule_faults(book.bids) if book.bids else ()

    def _show_tables(self, faults: tuple[Fault, ...]) -> None:
        checked = self.book.checked
        bids = self.book.shown
        best = self.book.prepared.optimum.schedule if self.book.prepared else None
        _show(self.energy, energy_grid(bids, best) if bids else None, faults)
        schedule = checked.delivery.schedule if checked and checked.delivery else None
        balancing = offer_sheets(bids.case, schedule) if bids and schedule else []
        is_balancing = bool(bids and best and trader_of(bids.case).balancing_offers(best))
        if balancing:
            _sheet(self.offers).show(as_table("", balancing[0].columns))
        else:
            _show(self.offers, reserve_grid(bids) if bids and bids.reserve else None, faults)
        self.tabs.setTabText(1, tr("Balancing offers (indicative)") if is_balancing else tr("Reserve offers"))
        self.tabs.setTabVisible(1, is_balancing or bool(bids and bids.reserve))
        has_blocks = bool(self.book.prepared and self.book.prepared.bids.blocks)
        if self.tabs.isTabVisible(index := self._views.indexOf(self.profiles)) != has_blocks:
            self.tabs.setTabVisible(index, has_blocks)
            if has_blocks and self.tabs.currentIndex() == 0:
                self.tabs.setCurrentIndex(index)
        self.profiles.refresh()
        self.day.set_figure(day_figure(bids, best) if bids and best else None)
        self._show_curve(self.energy.currentIndex().row())

    def _show_curve(self, row: int) -> None:
        bids, best = self.book.shown, self.book.prepared.optimum.schedule if self.book.prepared else None
        if bids is None or best is None:
            self.curve.set_figure(None)
            return
        row = min(max(row, 0), len(bids.intervals) - 1)
        self.curve.set_figure(curve_figure(bids, best, row), tr("Mend this period's bid to see its curve."))
        self.day.set_chosen_period(bids.intervals[row].periods.start)

    def _show_remarks(self, faults: tuple[Fault, ...], notes: tuple[str, ...]) -> None:
        self.remarks.clear()
        for remark in (*(faults[:_MOST_LISTED] if len(faults) > 1 else ()), *notes):
            item = QListWidgetItem(without_file_keys(str(remark)), self.remarks)
            item.setData(Qt.ItemDataRole.UserRole, remark if isinstance(remark, Fault) else None)
        self.remarks.fit()
        self.remarks.setVisible(self.remarks.count() > 0)

    def _go_to_fault(self, item: QListWidgetItem) -> None:
        fault, bids = item.data(Qt.ItemDataRole.UserRole), self.book.shown
        cell: Cell | None = fault.cell if fault else None
        if cell and bids:
            view, grid = (
                (self.offers, reserve_grid) if cell.field == "reserve" else (self.energy, energy_grid)
            )
            self.tabs.setCurrentIndex(int(view is self.offers))
            view.go_to(*next(iter(grid(bids).problems([fault]))))
            view.setFocus()

    def _choose_period(self, period: int) -> None:
        if bids := self.book.bids:
            row = next(row for row, interval in enumerate(bids.intervals) if period in interval.periods)
            self.energy.go_to(row, max(self.energy.currentIndex().column(), 0))

    def _edit(self, grid: Callable[[Bids], Grid], values: dict[tuple[int, int], float], what: str) -> None:
        if bids := self.book.shown:
            self.book.edit(grid(bids).edited(bids, values), what)

    def _check(self) -> None:
        self._back_to_table()
        if self.check_button.isEnabled():
            self.book.check_again()

    def _back_to_table(self) -> None:
        """A button that goes grey would pass the focus on to its neighbour, and the next key with it."""
        for view in (self.energy, self.offers):
            view.finish_editing()
            if view.isVisible():
                view.setFocus()

    def _drop_edits(self) -> None:
        self._back_to_table()
        if self.book.prepared:
            self.book.edit(self.book.prepared.bids, tr("dropping the edits to the bids"))

    def _fill_export_menu(self) -> None:
        self.export_menu.clear()
        result = self.desk.result
        for name in layouts_for(with_details(result.case, self.desk)) if result else ():
            self.export_menu.addAction(
                f"{tr(LAYOUTS[name].title)}…", partial(export_bids, self.desk, self, name)
            )
        self.export_menu.addSeparator()
        self.export_menu.addAction(tr("Set up your own template…"), lambda: choose_template(self.book, self))


def _sheet(view: SheetView) -> ArraySheet:
    assert isinstance(view.sheet, ArraySheet)
    return view.sheet


def _show(view: SheetView, grid: Grid | None, faults: tuple[Fault, ...]) -> None:
    if grid:
        _sheet(view).show(grid.table, grid.editable, grid.problems(faults))
    else:
        _sheet(view).show(None)

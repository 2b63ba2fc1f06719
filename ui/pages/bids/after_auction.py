"""After the auction: from the cleared prices and volumes to set-points and balancing offers."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from vppdesk.bids import Redispatch, Submitted, dispatch_cleared, read_submitted, write_set_points
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.export.tables import as_table
from vppdesk.case import Case, parse_case
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError, VppError
from vppdesk.report.asset import asset_colours, asset_kinds
from vppdesk.report.elements.colours import INK
from vppdesk.report.elements.figure import DayFigure, Stacked, Steps
from vppdesk.report.elements.table import Table
from vppdesk.runs.logbook import log_written

from ...kit.charts import Chart
from ...kit.dialogs import ask, ask_to_pick, file_to_open, file_to_save, tell
from ...kit.forms import Choice
from ...kit.tables import ArraySheet, SheetView
from ...kit.text import tr
from ...kit.widgets import Notice, button, split
from .book import BidBook
from .export_command import file_name

_NOTHING = object()


class AfterAuction(QWidget):
    def __init__(self, book: BidBook) -> None:
        super().__init__()
        self.book, self.desk = book, book.desk
        self.dispatched: Redispatch | None = None
        self._tables: list[Table] = []
        self.notice, self.chart, self.sheet, self.picker = Notice(), Chart(), ArraySheet(), Choice()
        self.picker.setAccessibleName(tr("Table shown"))
        self.picker.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.picker.currentIndexChanged.connect(self._show_table)
        self._awaited: object = _NOTHING
        """While prices are being imported: those that they replace."""
        tip = tr("Read the published prices, work out what our bids got, and dispatch on that.")
        prices = button(tr("Import the prices…"), self._import_prices, tip=tip)
        enter = button(tr("Enter the result…"), lambda: self.desk.place_wanted.emit(("cleared",)))
        tip = tr("Clear the submitted bids at the published prices, as the exchange did.")
        self.work_out_button = button(tr("Work it out from our bids"), self.work_out, tip=tip)
        self.dispatch_button = button(tr("Dispatch"), self.dispatch, "primary")
        self.export_button = button(tr("Export set-points…"), self.export)
        row = QHBoxLayout()
        for tool in (prices, enter, self.work_out_button, self.dispatch_button, self.export_button):
            row.addWidget(tool)
        row.addStretch()
        row.addWidget(self.picker)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.notice)
        column.addWidget(split(SheetView(self.sheet, tr("Set-points and offers")), self.chart, (3, 2)), 1)
        self.desk.opened.connect(partial(self._take, None))
        self.desk.changed.connect(self._take_prices, Qt.ConnectionType.QueuedConnection)
        self.desk.changed.connect(self._drop_other_days)
        self.desk.runner.busy_changed.connect(self.refresh)
        self.desk.result_changed.connect(self._take_real_time)
        self._take(None)
        self._take_real_time()

    def refresh(self) -> None:
        case, dispatched = self.desk.case, self.dispatched
        self.dispatch_button.setEnabled(bool(case and case.cleared) and not self.desk.runner.is_busy)
        self.export_button.setEnabled(bool(self._tables))
        self.picker.setVisible(len(self._tables) > 1)
        if dispatched and dispatched.case != case:
            self.notice.say(tr("The case has changed since this dispatch. Dispatch again."), "warning")
        elif dispatched:
            try:
                is_plain = dispatched.is_within_a_lot and not dispatched.notes
                self.notice.say(" ".join(dispatched.report()), "good" if is_plain else "warning")
            except VppError as error:
                self.notice.say(str(error), "error")
        elif case and case.cleared:
            self.notice.say(tr("Bring in the newest forecasts, then press Dispatch."))
        else:
            self.notice.say(tr("Import the published prices, or enter the cleared prices and volumes."))

    def work_out(self, then: Callable[[], object] = lambda: None) -> None:
        try:
            case = parse_case(with_value(self.desk.document, ("cleared",), None))
            price = self._published_price(case)
        except InputError as error:
            tell(self, tr("The volumes cannot be worked out yet."), str(error))
            return
        if price is None:
            return
        clear, exported = partial(self._clear, self.desk.openings, price, then), self.book.exported
        if exported and (exported.case.delivery, exported.case.strategy) == (case.delivery, case.strategy):
            clear(Submitted.of(exported))
        elif path := file_to_open(
            self, tr("The bids that were submitted"), tr("Workbooks (*.xlsx)"), "exports"
        ):
            self.desk.runner.aside(lambda: read_submitted(path, case), clear)

    def dispatch(self) -> None:
        case, settings, opening = self.desk.case, self.desk.settings, self.desk.openings
        self.desk.runner.start(
            tr("Dispatching"),
            lambda worker, monitor: worker.run(dispatch_cleared, case, settings, monitor=monitor),
            partial(self._finish, opening),
        )

    def export(self) -> None:
        if (dispatched := self.dispatched) is None:
            return
        headline, text = tr("The set-points are out of date."), tr("The case has changed since the dispatch.")
        if dispatched.case != self.desk.case and ask(self, headline, text, [tr("Export anyway")]) is None:
            return
        name, kinds = file_name(dispatched.case, "set-points", ".xlsx"), tr("Workbook or CSV (*.xlsx *.csv)")
        if (path := file_to_save(self, tr("Export set-points"), kinds, "exports", name)) is None:
            return

        def write() -> list[str]:
            write_set_points(dispatched, path)
            return log_written(dispatched.result, dispatched, path)

        def done(notes: list[str]) -> None:
            self.desk.say(tr("Wrote {path}.").format(path=path))
            if notes:
                tell(self, tr("{name} was written.").format(name=path.name), "\n".join(notes))

        self.desk.runner.aside(write, done)

    def _import_prices(self) -> None:
        self._awaited = value_at(self.desk.document, ("cleared", "price"))
        self.desk.import_wanted.emit({"table": "cleared-price"})

    def _take_prices(self) -> None:
        """Volumes that were entered are the exchange's own word, and stay."""
        awaited, self._awaited = self._awaited, _NOTHING
        price = value_at(self.desk.document, ("cleared", "price"))
        if awaited is _NOTHING or not price or price is awaited or not self.isVisible():
            return
        if not list_at(self.desk.document, ("cleared", "position_mw")):
            self.work_out(then=lambda: self.dispatch() if self.desk.case else None)

    def _published_price(self, case: Case) -> Floats | None:
        """The cleared prices as entered, or else the price series if the operator says that it holds them."""
        entered, name = list_at(self.desk.document, ("cleared", "price")), case.market.price
        if len(entered) == case.delivery.periods and all(type(value) in (int, float) for value in entered):
            return np.array(entered, dtype=float)
        if entered or not isinstance(name, str):
            raise InputError(tr("Enter a cleared price for every period first."))
        text = tr("If you have imported the published prices into the series “{name}”, that can serve.")
        answer = ask(
            self, tr("No cleared prices are entered."), text.format(name=name), [tr("Use the series")]
        )
        return None if answer is None else np.array(case.series[name])

    def _clear(self, opening: int, price: Floats, then: Callable[[], object], submitted: Submitted) -> None:
        if opening != self.desk.openings:
            return
        profile: int | None = 0
        if submitted.blocks and (profile := self._accepted(submitted, price)) is None:
            return
        cleared = submitted.cleared(price, profile).model_dump(mode="json", exclude_defaults=True)
        kept = dict_at(self.desk.document, ("cleared",))
        self.desk.edit(("cleared",), kept | cleared, tr("working out the cleared volumes"))
        self.desk.say(
            tr("The cleared volumes follow from the bids. Compare them with the exchange's report.")
        )
        then()

    def _accepted(self, submitted: Submitted, price: Floats) -> int | None:
        """An exchange may reject a block that is in the money, so the prices only suggest the answer."""
        names = {tr("None: the base alone"): 0}
        names |= {tr("Profile {number}").format(number=it.profile): it.profile for it in submitted.blocks}
        question = tr("Which profile did the exchange accept? The prices point to this one.")
        likely = list(names.values()).index(submitted.best_profile(price))
        return names.get(ask_to_pick(self, tr("The accepted profile"), question, list(names), likely))

    def _finish(self, opening: int, dispatched: Redispatch) -> None:
        if opening == self.desk.openings:
            if dispatched.result.is_sound:
                self.desk.later_plan = (dispatched.result, tr("the dispatch after the auction"))
            self._take(dispatched)

    def _drop_other_days(self) -> None:
        if self.dispatched and self.dispatched.case.day != self.desk.draft.day:
            self._take(None)

    def _take_real_time(self) -> None:
        if (result := self.desk.result) and is_real_time(result):
            self._take(Redispatch(case=result.case, result=result))

    def _take(self, dispatched: Redispatch | None) -> None:
        is_sound = dispatched is not None and dispatched.result.is_sound
        self.dispatched = dispatched
        sheets = dispatched.sheets() if dispatched and is_sound else []
        self._tables = [
            as_table(sheet.name, [column.as_shown() for column in sheet.columns]) for sheet in sheets
        ]
        self.picker.clear()
        self.picker.addItems([tr(table.title) for table in self._tables])
        self._show_table(0)
        figure = _figure(dispatched) if dispatched and is_sound else None
        self.chart.set_figure(figure, tr("Each asset's set-points show here after the dispatch."))
        self.refresh()

    def _show_table(self, index: int) -> None:
        self.sheet.show(self._tables[index] if 0 <= index < len(self._tables) else None)


def _figure(dispatched: Redispatch) -> DayFigure:
    case = dispatched.case
    assert case.cleared
    colours, kinds = asset_colours(case), asset_kinds(case)
    layers = [
        Stacked(name, mw, colours[name], group=kinds[name]) for name, mw in dispatched.set_points_mw.items()
    ]
    position = Steps(tr("Cleared position"), np.array(case.cleared.position_mw), INK)
    net = Steps(tr("Net export"), dispatched.schedule.dispatch.net_export_mw[0], INK, dashed=True)
    return DayFigure(tr("Set-points"), "MW", case.delivery, [*layers, position, net])

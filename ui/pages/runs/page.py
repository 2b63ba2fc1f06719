"""The Runs page: every kept solve, what was exported from it, and how it differs from another."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from vppdesk.case import Review, review
from vppdesk.case.edit.documents import with_value
from vppdesk.case.submission import Submission
from vppdesk.core.errors import InputError, VppError
from vppdesk.runs import Comparison, RunEntry, RunStore, Shelf, compare_runs
from vppdesk.runs.edits import BidEdits
from vppdesk.schedule.result import Result

from ...kit.alert import Alert
from ...kit.charts import Chart
from ...kit.dialogs import tell
from ...kit.tables import ArraySheet, SheetView
from ...kit.tables.picker import TablePicker
from ...kit.text import tr
from ...kit.widgets import button, choice, label, split
from ...state.desk import Desk
from ..bids.book import BidBook
from ..page import Page
from .tables import export_tables, run_name, run_table

Outcome = TypeVar("Outcome")
_LOOK_EVERY_MS = 1000


class _OpenedRun(NamedTuple):
    review: Review
    result: Result
    edits: BidEdits | InputError | None
    dispatch: Result | None
    """On the bids that were exported last, if those were edited."""


class RunsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk,
            tr("Runs"),
            tr("Every solve is kept with its inputs. Exported runs stay for good. Times are the market's."),
        )
        self._store, self._shelf = RunStore(), Shelf([], [], [])
        self._names: set[str] = set()
        self._latest: dict[str, object] = {}
        self.open_button = button(
            tr("Open this run"), self._open, tip=tr("Put its case and result on the desk.")
        )
        self.trouble = Alert("warning")
        self.sheet = ArraySheet()
        self.runs = SheetView(self.sheet, tr("Kept runs"))
        self.runs.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self.runs.setSelectionMode(SheetView.SelectionMode.SingleSelection)
        self.other = choice(tr("Run to compare with"))
        self.inputs, self.profit = (
            TablePicker(tr("Changes in the inputs")),
            TablePicker(tr("Changes in the profit")),
        )
        self.bids, self.exports = TablePicker(tr("Changes in the bids")), TablePicker(tr("What was exported"))
        self.position, self.tabs = Chart(), QTabWidget()
        self._lay_out()
        self.runs.row_chosen.connect(self._choose)
        self.runs.horizontalHeader().setStretchLastSection(True)
        self.runs.activated.connect(self._open)
        self.other.currentIndexChanged.connect(self._compare)
        self._choose()
        timer = QTimer(self)
        timer.timeout.connect(self.refresh)
        timer.start(_LOOK_EVERY_MS)

    @property
    def run(self) -> RunEntry | None:
        row = self.runs.currentIndex().row()
        return self._shelf.runs[row] if 0 <= row < len(self._shelf.runs) else None

    def refresh(self) -> None:
        """Also on a timer: the folder changes without the desk's knowing, by an export or another window."""
        names = self._store.file_names() if self.isVisible() else self._names
        if names != self._names:
            self._names = names
            self._fetch("shelf", self._store.shelf, self._show_shelf)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _lay_out(self) -> None:
        self.tools.addWidget(self.open_button)
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 0, 2)
        row.addWidget(label(tr("Compared with run"), "muted"))
        row.addWidget(self.other)
        self.tabs.setCornerWidget(corner)
        self.tabs.addTab(self.inputs, tr("Inputs"))
        self.tabs.addTab(self.profit, tr("Profit"))
        self.tabs.addTab(split(self.position, self.bids, (3, 2)), tr("Bids"))
        self.tabs.addTab(self.exports, tr("Exports"))
        self.body.addWidget(self.trouble)
        self.body.addWidget(split(self.runs, self.tabs, (2, 3), stacked=True), 1)

    def _fetch(self, what: str, job: Callable[[], Outcome], show: Callable[[Outcome], None]) -> None:
        """Read in the background. Only the answer to the latest question of each kind is shown."""
        self._latest[what] = job

        def on_done(outcome: Outcome) -> None:
            if self._latest.get(what) is job:
                show(outcome)

        self.desk.runner.aside(job, on_done, on_failure=self._show_failure)

    def _show_failure(self, error: VppError) -> None:
        self.trouble.list([str(error)])

    def _show_shelf(self, shelf: Shelf) -> None:
        self.trouble.list(shelf.unreadable)
        if shelf != self._shelf:
            self._shelf = shelf
            with QSignalBlocker(self.runs):
                self.sheet.show(run_table(shelf))
                self.runs.selectRow(0)
            self._choose()

    def _choose(self) -> None:
        run = self.run
        self.open_button.setEnabled(run is not None)
        exports = export_tables(run, self._shelf.exports_of(run)) if run else []
        self.exports.set_tables(exports, tr("Nothing was exported from this run.") if run else "")
        with QSignalBlocker(self.other):
            self.other.clear()
            for row, other in enumerate(self._shelf.runs):
                if other is not run:
                    self.other.addItem(run_name(row, other), other.id)
            if run:
                self.other.setCurrentIndex(max(0, self.other.findData(self._before(run))))
        self.other.setEnabled(self.other.count() > 0)
        self._compare()

    def _before(self, run: RunEntry) -> str | None:
        """The run before it, of the same case if there is one."""
        earlier = [other for other in self._shelf.runs if other.kept_at < run.kept_at]
        return next((other.id for other in [*(o for o in earlier if o.name == run.name), *earlier]), None)

    def _compare(self) -> None:
        run, other_id, load = self.run, self.other.currentData(), self._store.load
        text = tr("Solve again to have a run to compare with.") if run else tr("No run has been kept yet.")
        self._latest.pop("comparison", None)
        for picker in self.inputs, self.profit, self.bids:
            picker.set_tables([], "" if other_id else text)
        self.position.set_figure(None)
        if run and other_id:
            after, before = (each.id for each in self._shelf.runs if each.id in (run.id, other_id))
            self._fetch("comparison", lambda: compare_runs(load(before), load(after)), self._show_comparison)

    def _show_comparison(self, comparison: Comparison) -> None:
        self.inputs.set_tables([comparison.inputs])
        self.profit.set_tables([comparison.profit])
        self.bids.set_tables([comparison.bids])
        self.position.set_figure(comparison.position)

    def _open(self) -> None:
        if run := self.run:
            self._fetch("result", partial(_read, self._store, run, self._shelf), self._put_on_desk)

    def _put_on_desk(self, run: _OpenedRun) -> None:
        """As a case without a file, so that saving cannot put an old day over today's."""
        if not self.desk.may_leave():
            return
        self.desk.open(run.review)
        self.desk.show_result(run.result)
        if run.dispatch:
            self.desk.later_plan = (run.dispatch, tr("the edited bids, as exported"))
        self.desk.page_wanted.emit("results")
        if isinstance(run.edits, InputError):
            tell(self, tr("The run is open, without the edits to its bids."), str(run.edits))
        elif run.edits:
            BidBook.of(self.desk).resume(run.edits)


def _read(store: RunStore, run: RunEntry, shelf: Shelf) -> _OpenedRun:
    result = store.load(run.id)
    dispatch = next(map(store.dispatch, shelf.exports_of(run)), None)
    document, details = result.case.to_document(), result.case.submission or Submission()
    try:
        edits = store.edits(run.id)
    except InputError as error:
        return _OpenedRun(review(document), result, error, dispatch)
    for key in ("reserve_rules", "limit_prices"):
        if edits and getattr(edits, key) != getattr(details, key):
            document = with_value(document, ("submission", key), getattr(edits, key))
    return _OpenedRun(review(document), result, edits, dispatch)

"""The Market curves page: the rivals' offers and bids, as a table and as crossing staircases."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from vppdesk.case import Location
from vppdesk.case.edit.documents import value_at
from vppdesk.core.fields import whole

from ...kit.charts import Chart
from ...kit.forms import Choice
from ...kit.tables import SheetView
from ...kit.text import tr
from ...kit.widgets import Notice, button, label, split
from ...state.desk import Desk
from ..crossing import crossing_figure
from ..editors.rows import RowsSheet
from ..page import Page
from .notices import StaleTableNotice, only_used_by


class CurvesPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Market curves"), tr("What the rest of the market offers and bids."))
        self.period, self.all_periods = Choice(), QCheckBox(tr("List all periods"))
        self.period.setAccessibleName(tr("Period"))
        self.period.setMinimumWidth(130)
        self._labels: Sequence[str] = ()
        self._openings = 0
        for tool in (
            self.all_periods,
            label("   " + tr("Period")),
            self.period,
            button(tr("Import…"), self._import),
        ):
            self.tools.addWidget(tool)
        self.sheet = RowsSheet(desk, ("rival_curves",))
        self.view, self._chart = SheetView(self.sheet, tr("Rivals' curves")), Chart()
        self.notice, self.stale = Notice(), StaleTableNotice(desk, "rival_curves")
        self.body.addWidget(self.notice)
        self.body.addWidget(self.stale)
        self.body.addWidget(split(self.view, self._chart, (5, 7)), 1)
        self.period.activated.connect(self.invalidate)
        self.all_periods.clicked.connect(self.invalidate)
        self.view.row_chosen.connect(self._follow_row)

    def refresh(self) -> None:
        draft = self.desk.draft
        day = draft.readable_day
        if (labels := day.labels if day else ()) != self._labels:
            self._labels = labels
            self.period.clear()
            self.period.addItems([f"{count}  ·  {start}" for count, start in enumerate(labels, 1)])
        if self._openings != self.desk.openings:
            self._openings = self.desk.openings
            self.all_periods.setChecked(not draft.rival_curves)
        self.sheet.only = {} if self.all_periods.isChecked() or not day else {"period": self._period()}
        self.sheet.refresh()
        self.stale.refresh()
        if "rival_curves" not in draft.traits.uses:
            self.notice.say(only_used_by("rival_curves"))
        else:
            needed = tr(
                "Still needed: the rivals' steps. Import an exchange's curves, or paste a row for each step."
            )
            self.notice.say(needed * (not draft.rival_curves))
        self.later(self._draw)

    def reveal(self, location: Location) -> None:
        period = whole(value_at(self.desk.document, (*location[:2], "period")))
        if type(period) is int and 1 <= period <= len(self._labels) and location[-1] != "period":
            self.period.setCurrentIndex(period - 1)
        else:
            self.all_periods.setChecked(True)
        self.refresh()
        self.view.reveal(location)

    def _period(self) -> int:
        return self.period.currentIndex() + 1

    def _follow_row(self, row: int) -> None:
        period = whole(self.sheet.value(row, 0)) if row >= 0 and not self.sheet.only else None
        if type(period) is int and 1 <= period <= len(self._labels) and period != self._period():
            self.period.setCurrentIndex(period - 1)
            self.later(self._draw)

    def _draw(self) -> None:
        figure = crossing_figure(self.desk.draft, self._period()) if self._labels else None
        self._chart.set_figure(figure, tr("There are no offers or bids in this period."))

    def _import(self) -> None:
        self.desk.import_wanted.emit({"table": "rival_curves"})

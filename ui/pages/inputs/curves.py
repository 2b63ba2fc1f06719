"""The Market curves page: the rivals' offers and bids, as a table and as crossing staircases."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QCheckBox

from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import value_at
from vppdesk.case.market import RivalStep
from vppdesk.core.fields import whole
from vppdesk.core.wording import amount
from vppdesk.market.clearing import staircase
from vppdesk.report.colours import BLUE, GREY, ORANGE
from vppdesk.report.figure import Axis, Rule, Staircase, XYFigure
from vppdesk.report.traces import XYTrace

from ... import registry
from ...kit.charts import Chart
from ...kit.forms import Choice
from ...kit.tables import SheetView
from ...kit.tables.rows import RowsSheet
from ...kit.text import tr
from ...kit.widgets import Notice, button, label, split
from ...state.desk import Desk
from ..page import Page
from .stale import StaleTableNotice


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
        if draft.strategy != "price-maker":
            self.notice.say(tr("Only the Price maker strategy uses these curves."))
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
        registry.run("import", self.desk, self.window(), table="rival_curves")


def crossing_figure(case: Case, period: int) -> XYFigure | None:
    steps = [
        row for row in case.rival_curves if row.period == period and row.side and row.mw + row.price < np.inf
    ]
    if not steps:
        return None
    unit = f"{case.market.currency}/MWh"
    prices = [step.price for step in steps]
    offers, bids = _side(steps, "sell", max(prices)), _side(steps, "buy", min(prices))
    traces: list[XYTrace] = [curve for curve in (offers, bids) if len(curve.values) > 1]
    note, span = "", None
    if len(traces) == 2:
        limits = [limit for limit in (case.market.price_floor, case.market.price_cap) if limit is not None]
        price = staircase(steps, min(*prices, *limits), max(*prices, *limits)).clearing_price()
        if np.isfinite(price):
            volume = min(
                offers.edges[(offers.values <= price).sum()], bids.edges[(bids.values >= price).sum()]
            )
            span = _around(price, prices)
            traces.append(Rule(tr("Clearing price"), price, GREY))
            note = tr("Without the plant, {volume} clear at {price}.")
            note = note.format(volume=amount(volume, "MW"), price=amount(price, unit))
    title = tr("Offers and bids at {time}").format(time=case.delivery.labels[period - 1])
    return XYFigure(title, Axis(tr("Volume"), "MW"), Axis(tr("Price"), unit, span), traces, note)


def _around(price: float, prices: list[float]) -> tuple[float, float] | None:
    """Bids at any price stand at the cap, which would flatten the crossing into a line."""
    reach = 3 * max(abs(price), float(np.median(np.abs(np.subtract(prices, price)))))
    low, high = max(min(prices), price - reach), min(max(prices), price + reach)
    margin = 0.05 * (high - low)
    return (low - margin, high + margin) if 0 < high - low < (max(prices) - min(prices)) / 2 else None


def _side(steps: list[RivalStep], side: str, last_price: float) -> Staircase:
    """It ends in an upright line to `last_price`, so that the two sides are seen to cross."""
    ordered = sorted(
        (step for step in steps if step.side == side), key=lambda step: step.price, reverse=side == "buy"
    )
    edges = np.cumsum([0.0, *(step.mw for step in ordered), 0.0])
    prices = np.array([*(step.price for step in ordered), last_price])
    name, colour = (tr("Offers to sell"), ORANGE) if side == "sell" else (tr("Bids to buy"), BLUE)
    return Staircase(name, edges, prices, colour)

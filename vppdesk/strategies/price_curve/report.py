"""The bid curves, and what clears in each scenario."""

from typing import final

import numpy as np

from vppdesk.core.wording import amount
from vppdesk.report import operation
from vppdesk.report.elements.colours import BLUE, GREY, INK, ORANGE, nth_colour
from vppdesk.report.elements.figure import Axis, DayFigure, Figure, Staircase, Steps, Strands, XYFigure
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.strategy import Report
from vppdesk.strategies.price_curve.spec import PriceCurveOptions, PriceCurveSchedule

_MOST_BANDS_NAMED = 8


@final
class PriceCurveReport(Report[PriceCurveSchedule], of=PriceCurveOptions):
    def headlines(self) -> list[Headline]:
        return [Headline("price_bands", "Price bands", self.schedule.curve_mw.shape[1])]

    def trade_headlines(self) -> list[Headline]:
        cleared_mw, mwh = self.schedule.cleared_mw, self.view.mwh
        return [
            Headline("energy_sold_mwh", "Sold, expected", mwh(cleared_mw.clip(min=0)), "MWh", leading=True),
            Headline(
                "energy_bought_mwh", "Bought, expected", mwh((-cleared_mw).clip(min=0)), "MWh", leading=True
            ),
        ]

    def figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        cleared = Steps("Cleared", view.row(schedule.cleared_mw), INK)
        return [
            operation.price_figure(view),
            self._volumes(),
            operation.dispatch_figure(view, f"Dispatch{view.in_scenario}", schedule.dispatch, cleared),
            *self.storage_figures(),
            *operation.imbalance_figures(view, schedule.cleared_mw),
            *self.response_figures(),
            self._curves(),
        ]

    def tables(self) -> list[Table]:
        view, schedule = self.view, self.schedule
        columns = [TableColumn("Band 1", "MW", schedule.curve_mw[:, 0])]
        for band, prices in enumerate(schedule.breakpoints.T, 1):
            columns.append(TableColumn(f"Band {band + 1} from", view.price_unit, prices))
            columns.append(TableColumn(f"Band {band + 1}", "MW", schedule.curve_mw[:, band]))
        note = "The volume that clears in each price band. Selling is positive."
        return [*super().tables(), day_table("Volumes by price band", view.day, columns, note)]

    def notices(self) -> list[str]:
        if self.view.scenarios.count == 1:
            return []
        return [
            "Each scenario knows its whole day, so this profit flatters. A stress test gives a truer one."
        ]

    def bid_sentence(self, period: int) -> str:
        curve_mw, trade = self.schedule.curve_mw[period], self.trade(period)
        if np.ptp(curve_mw) <= self.view.noise_mw:
            return f"{trade}, whatever the price."
        lowest, highest = amount(curve_mw[0], "MW"), amount(curve_mw[-1], "MW")
        span = f"from {lowest} at low prices to {highest} at high ones"
        return f"{trade} if the price comes as forecast; the curve runs {span}."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        lead, clauses = super().dispatch_clauses(period)
        mw = self.view.row(self.schedule.cleared_mw)[period]
        cleared = f"{'a sale' if mw > 0 else 'a purchase'} of {amount(abs(mw), 'MW')}"
        return lead, [f"{cleared if abs(mw) > self.view.noise_mw else 'nothing'} clears", *clauses]

    def _volumes(self) -> DayFigure:
        by_band = self.schedule.curve_mw.T
        traces: list[DayTrace] = [Strands("Band", by_band, BLUE), operation.position_line(self.view)]
        if len(by_band) <= _MOST_BANDS_NAMED:
            traces = [Steps(self._band_name(n), mw, nth_colour(n)) for n, mw in enumerate(by_band)]
        return DayFigure("Volume bid in each price band", "MW", self.view.day, traces)

    def _band_name(self, band: int) -> str:
        breakpoints = self.schedule.breakpoints
        if not breakpoints.size or np.ptp(breakpoints, axis=0).any():
            return f"Band {band + 1}"
        price = amount(breakpoints[0, max(band - 1, 0)], self.view.price_unit)
        return f"{'From' if band else 'Below'} {price}"

    def _curves(self) -> XYFigure:
        """Of the cheapest, the middling and the dearest period of the forecast."""
        view, schedule = self.view, self.schedule
        by_price = np.argsort(view.forecast(self.case.market.price), kind="stable")
        colours = {by_price[0]: BLUE, by_price[len(by_price) // 2]: GREY, by_price[-1]: ORANGE}
        prices = np.r_[view.scenarios.values(self.case.market.price).ravel(), schedule.breakpoints.ravel()]
        margin = 0.05 * np.ptp(prices) or 1.0
        traces = [
            Staircase(
                view.day.labels[period],
                np.r_[prices.min() - margin, schedule.breakpoints[period], prices.max() + margin],
                schedule.curve_mw[period],
                colour,
            )
            for period, colour in colours.items()
        ]
        title = "Curves of the cheapest, a middling and the dearest period"
        return XYFigure(title, Axis("Price", view.price_unit), Axis("Volume", "MW"), traces)

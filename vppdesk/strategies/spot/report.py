"""The purchase; after the auction, the real-time dispatch beside the bid, with its settlement."""

from typing import final

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount
from vppdesk.market.spec import Cleared
from vppdesk.report import operation
from vppdesk.report.elements.colours import BLUE, GREY, INK, ORANGE, RED
from vppdesk.report.elements.figure import Band, DayFigure, Figure, Stacked, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.profit import SOURCE_LABELS
from vppdesk.report.strategy import Report
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule


@final
class SpotReport(Report[SpotSchedule], of=SpotOptions):
    @property
    def _cleared(self) -> Cleared | None:
        return self.case.cleared if self.schedule.real_time else None

    @property
    def bids_by_interval(self) -> bool:
        return not self._cleared

    def headlines(self) -> list[Headline]:
        if not self._cleared:
            return []
        view, sources = self.view, self.schedule.profit_by_source
        day_ahead, deviation, clawback = (
            view.expected(sources[source]) for source in ("day_ahead", "deviation", "clawback")
        )
        return [
            Headline("day_ahead_settlement", "Day-ahead settlement", day_ahead, view.currency, leading=True),
            Headline(
                "deviation_settlement", SOURCE_LABELS["deviation"], deviation, view.currency, leading=True
            ),
            Headline("clawback", SOURCE_LABELS["clawback"], clawback, view.currency, leading=True),
        ]

    def trade_headlines(self) -> list[Headline]:
        fed_in = self.view.mwh(self.schedule.feed_in_mw)
        bought = [headline for headline in super().trade_headlines() if headline.key == "energy_bought_mwh"]
        return [*bought, Headline("feed_in_mwh", "Fed in", fed_in, "MWh", leading=not self._cleared)]

    def figures(self) -> list[Figure]:
        view, cleared = self.view, self._cleared
        lines = [operation.position_line(view)]
        if view.matters(self.schedule.feed_in_mw):
            lines.append(Steps("Feed-in", self.schedule.feed_in_mw, INK, dashed=True))
        title = "Real-time dispatch" if cleared else "Position and dispatch"
        dispatch = operation.dispatch_figure(view, title, self.schedule.dispatch, *lines)
        if cleared:
            first = [self._purchase(cleared), dispatch, self._prices(cleared), self._settlement(cleared)]
        else:
            first = [operation.price_figure(view), dispatch]
        return [*first, *self.storage_figures(), *self.response_figures()]

    def tables(self) -> list[Table]:
        view, cleared = self.view, self._cleared
        columns = [
            TableColumn("Purchase", "MW", -self.schedule.position_mw),
            TableColumn("Feed-in", "MW", self.schedule.feed_in_mw),
        ]
        if not cleared:
            return [*super().tables(), day_table("Purchase and feed-in", view.day, columns)]
        columns = [
            TableColumn("Bought day-ahead", "MW", _bought_mw(cleared)),
            *columns,
            TableColumn("Cleared price", view.price_unit, np.array(cleared.price)),
            TableColumn("Real-time price, expected", view.price_unit, self._mean(self._real_time_prices())),
            *(TableColumn(part.name, view.currency, part.values) for part in self._settlement_parts(cleared)),
        ]
        note = "Settlements are expected over the real-time prices. A payment by the plant is negative."
        return [*super().tables(), day_table("Settlement", view.day, columns, note)]

    def bid_sentence(self, period: int) -> str:
        if not self._cleared:
            return super().bid_sentence(period)
        bought = amount(_bought_mw(self._cleared)[period], "MW")
        price = amount(self._cleared.price[period], self.view.price_unit)
        return f"{self.trade(period)} in real time, against {bought} bought day-ahead at {price}."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        clauses = super().dispatch_clauses(period)[1]
        if (mw := self.schedule.feed_in_mw[period]) > self.view.noise_mw:
            clauses.append(f"a surplus of {amount(mw, 'MW')} is fed in without a bid")
        if (mw := self.view.forecast(self.case.options(SpotOptions).backup_mw)[period]) > 0:
            clauses.append(f"at least {amount(mw, 'MW')} is kept as backup")
        return "", clauses

    def _real_time_prices(self) -> Floats:
        return self.view.scenarios.values(self.case.options(SpotOptions).real_time_price)

    def _mean(self, by_scenario: Floats) -> Floats:
        return self.view.scenarios.probability @ by_scenario

    def _purchase(self, cleared: Cleared) -> DayFigure:
        bought, share = _bought_mw(cleared), self.case.options(SpotOptions).allowed_deviation or 0.0
        traces: list[DayTrace] = [
            Steps("Bought day-ahead", bought, INK, dashed=True),
            Steps("Purchase in real time", -self.schedule.position_mw, BLUE),
        ]
        if share < 1:
            traces.insert(0, Band("No clawback", bought / (1 + share), bought / (1 - share), GREY))
        return DayFigure("Real-time purchase beside the bid", "MW", self.view.day, traces)

    def _prices(self, cleared: Cleared) -> DayFigure:
        prices = self._real_time_prices()
        traces: list[DayTrace] = [
            operation.scenario_range(prices),
            Steps("Real time, expected", self._mean(prices), BLUE),
            Steps("Cleared day-ahead", np.array(cleared.price), INK, dashed=True),
        ]
        return DayFigure("Prices", self.view.price_unit, self.view.day, traces)

    def _settlement_parts(self, cleared: Cleared) -> list[Stacked]:
        price, real_time = np.array(cleared.price), self._real_time_prices()
        bought, purchase = _bought_mw(cleared), -self.schedule.position_mw
        share, step_h = self.case.options(SpotOptions).allowed_deviation or 0.0, self.view.day.step_h
        clawback = (real_time - price).clip(min=0) * (bought - (1 + share) * purchase).clip(min=0)
        clawback += (price - real_time).clip(min=0) * ((1 - share) * purchase - bought).clip(min=0)
        return [
            Stacked("Day-ahead settlement", -step_h * price * bought, BLUE),
            Stacked("Deviation settlement", -step_h * self._mean(real_time) * (purchase - bought), ORANGE),
            Stacked("Clawback", -step_h * self._mean(clawback), RED),
        ]

    def _settlement(self, cleared: Cleared) -> DayFigure:
        return DayFigure(
            "Expected settlement", self.view.currency, self.view.day, self._settlement_parts(cleared)
        )


def _bought_mw(cleared: Cleared) -> Floats:
    return np.array([max(0.0, -mw) for mw in cleared.position_mw])

"""The reserve by source, and the worst case that it was made safe against."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.core.wording import amount
from vppdesk.report import operation
from vppdesk.report.asset import Day
from vppdesk.report.elements.colours import BLUE, GREY, INK, ORANGE, PINK, SKY, VIOLET
from vppdesk.report.elements.figure import DayFigure, Figure, Rule, Stacked, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.strategy import Report
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule


@final
class RobustReport(Report[RobustSchedule], of=RobustOptions):
    def headlines(self) -> list[Headline]:
        schedule = self.schedule
        blocks = np.count_nonzero(np.diff(np.r_[0, schedule.reserve_mw > self.view.noise_mw]) > 0)
        return [
            Headline(
                "worst_case_proven", "Worst case proven", bool(schedule.worst_case_proven), leading=True
            ),
            Headline("reserve_mwh", "Reserve", self.view.mwh(schedule.reserve_mw), "MWh", leading=True),
            Headline("reserve_blocks", "Reserve blocks", int(blocks)),
        ]

    def figures(self) -> list[Figure]:
        view, options = self.view, self.case.options(RobustOptions)
        prices = [
            Steps("Buying", view.forecast(self.case.market.price), BLUE, filled=True),
            Steps("Selling", view.forecast(options.sell_price), ORANGE),
            Steps("Reserve", view.forecast(options.reserve_price), VIOLET),
        ]
        title, position = "Position and dispatch in the worst case", operation.position_line(view)
        # The dispatch delivers the reserve as well, so the position alone would not match the layers.
        delivered = Steps("With the reserve", position.values + self.schedule.reserve_mw, INK, dashed=True)
        return [
            self._reserve_figure(),
            operation.dispatch_figure(view, title, self.schedule.dispatch, position, delivered),
            *self.storage_figures(),
            DayFigure("Prices", view.price_unit, view.day, prices),
            *self._worst_case_figures(),
            *self.response_figures(),
        ]

    def tables(self) -> list[Table]:
        view = self.view
        reserve = [TableColumn("Reserve", "MW", self.schedule.reserve_mw)]
        reserve += [TableColumn(layer.name, "MW", layer.values) for layer in self._reserve_layers()]
        worst = []
        for name, forecast_mw in super().day().forecast_mw.items():
            worst.append(TableColumn(f"{name}, forecast", "MW", forecast_mw))
            worst.append(TableColumn(f"{name}, worst case", "MW", self.schedule.forecast_mw[name]))
        return [
            *super().tables(),
            day_table("Reserve by source", view.day, reserve),
            day_table("Worst case", view.day, worst, self._proof()),
        ]

    def warnings(self) -> list[str]:
        return [] if self.schedule.worst_case_proven else [self._proof()]

    def day(self) -> Day:
        return replace(super().day(), forecast_mw=self.schedule.forecast_mw)

    def bid_sentence(self, period: int) -> str:
        reserve_mw, trade = self.schedule.reserve_mw[period], self.trade(period)
        held = f"{amount(reserve_mw, 'MW')} of" if reserve_mw > self.view.noise_mw else "no"
        return f"{trade} in the worst case, and offers {held} reserve."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        return "In that case", super().dispatch_clauses(period)[1]

    def _proof(self) -> str:
        if self.schedule.worst_case_proven:
            return "No error within the given range is worse: that is proven."
        return "This is the worst case found, not a proven one. Another error in the range may cost more."

    def _reserve_layers(self) -> list[Stacked]:
        parts = self.schedule.battery_reserve_mw
        rest = (self.schedule.reserve_mw - self.view.total(parts)).clip(min=0)
        return [Stacked("Renewables and generators", rest, ORANGE), *self.view.layers(parts)]

    def _reserve_figure(self) -> DayFigure:
        smallest = Rule("Smallest reserve", self.case.options(RobustOptions).min_reserve_mw, GREY)
        return DayFigure("Reserve by source", "MW", self.view.day, [*self._reserve_layers(), smallest])

    def _worst_case_figures(self) -> list[Figure]:
        view, assets = self.view, self.case.forecast_assets
        traces: list[DayTrace] = []
        for word, day in ("forecast", super().day()), ("worst case", self.day()):
            for label, colour, gives in ("Renewables", SKY, True), ("Demand", PINK, False):
                held = {
                    a.name: day.forecast_mw[a.name].clip(*a.usable_range("forecast"))
                    for a in assets
                    if a.gives == gives
                }
                if held:
                    traces.append(
                        Steps(f"{label}, {word}", view.total(held), colour, dashed=word == "forecast")
                    )
        return [DayFigure("The worst case", "MW", view.day, traces, self._proof())] if traces else []

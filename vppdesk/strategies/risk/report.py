"""The plan, the reserve by provider, and how each scenario departs from the plan."""

from typing import final

from vppdesk.core.wording import amount
from vppdesk.report import operation
from vppdesk.report.asset_states import asset_states
from vppdesk.report.elements.colours import GREY, INK
from vppdesk.report.elements.figure import DayFigure, Figure, Stacked, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.strategy import Report
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule


@final
class RiskReport(Report[RiskSchedule], of=RiskOptions):
    def headlines(self) -> list[Headline]:
        view, schedule = self.view, self.schedule
        held_up, held_down = view.total(schedule.held_up_mw), view.total(schedule.held_down_mw)
        shed_mwh = sum(map(view.mwh, schedule.dispatch.shed_mw.values()), 0.0)
        return [
            Headline("reserve_held_up_mw_h", "Up reserve held", view.mwh(held_up), "MW·h", leading=True),
            Headline("reserve_held_down_mw_h", "Down reserve held", view.mwh(held_down), "MW·h"),
            Headline("reserve_bought_up_mw_h", "Up reserve bought", view.mwh(schedule.bought_up_mw), "MW·h"),
            Headline(
                "reserve_bought_down_mw_h", "Down reserve bought", view.mwh(schedule.bought_down_mw), "MW·h"
            ),
            Headline("reserve_sold_up_mw_h", "Up reserve sold", view.mwh(schedule.sold_up_mw), "MW·h"),
            Headline("reserve_sold_down_mw_h", "Down reserve sold", view.mwh(schedule.sold_down_mw), "MW·h"),
            Headline("load_shed_mwh", "Expected load shed", shed_mwh, "MWh", leading=True),
        ]

    def figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        position = operation.position_line(view)
        delivered = Steps("Net export", view.row(schedule.dispatch.net_export_mw), INK, dashed=True)
        title = f"Dispatch in scenario {view.scenario + 1}"
        return [
            operation.price_figure(view),
            operation.dispatch_figure(view, "Position and plan", schedule.plan, position),
            *self._reserve_figures("Up"),
            *self._reserve_figures("Down"),
            operation.dispatch_figure(view, title, schedule.dispatch, position, delivered),
            *self.storage_figures(),
            *operation.imbalance_figures(view, schedule.position_mw),
            *self.response_figures(),
        ]

    def tables(self) -> list[Table]:
        view = self.view
        reserve = [
            TableColumn(f"{trace.name}, {way.lower()}", "MW", trace.values)
            for way in ("Up", "Down")
            for trace in self._reserve(way)
        ]
        return [
            operation.dispatch_table(view, "Schedule", self.schedule.plan),
            day_table("Reserve by provider", view.day, reserve),
            operation.dispatch_table(view, "Schedule in the scenario", self.schedule.dispatch),
        ]

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        view, schedule = self.view, self.schedule
        clauses = asset_states(self.on_forecast(schedule.plan), period)
        for way, held in ("up", schedule.held_up_mw), ("down", schedule.held_down_mw):
            if (mw := view.total(held)[period]) > view.noise_mw:
                clauses.append(f"{amount(mw, 'MW')} is held as {way} reserve")
        return "In the plan", clauses

    def _reserve(self, way: str) -> list[Stacked | Steps]:
        schedule = self.schedule
        held, bought, sold = (
            (schedule.held_up_mw, schedule.bought_up_mw, schedule.sold_up_mw)
            if way == "Up"
            else (schedule.held_down_mw, schedule.bought_down_mw, schedule.sold_down_mw)
        )
        providers = self.view.layers({name: mw for name, mw in held.items() if self.view.matters(mw)})
        return [*providers, Stacked("Bought from the grid", bought, GREY), Steps("Sold", sold, INK)]

    def _reserve_figures(self, way: str) -> list[Figure]:
        traces: list[DayTrace] = [trace for trace in self._reserve(way) if self.view.matters(trace.values)]
        return [DayFigure(f"{way} reserve by provider", "MW", self.view.day, traces)] if traces else []

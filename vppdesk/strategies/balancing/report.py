"""The plan and the activated day side by side, and the offers that lie between them."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount
from vppdesk.report import operation
from vppdesk.report.elements.colours import INK
from vppdesk.report.elements.figure import DayFigure, Figure, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.strategy import Report
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule

_INDICATIVE = "Up is positive. Offers are indicative: only the position is bid day-ahead."


@final
class BalancingReport(Report[BalancingSchedule], of=BalancingOptions):
    @property
    def has_reserve(self) -> bool:
        """Otherwise it is plain day-ahead bidding, and the activated day means nothing."""
        is_called = self.case.options(BalancingOptions).activation_probability > 0
        return is_called or bool(self.schedule.contract_mw.any())

    def headlines(self) -> list[Headline]:
        view, schedule = self.view, self.schedule
        uncalled, called = view.expected(schedule.day_ahead_profit), view.expected(schedule.activated_profit)
        found = [
            Headline("day_ahead_profit", "Day-ahead profit", uncalled, view.currency, leading=True),
            Headline("activated_profit", "Profit if activated", called, view.currency, leading=True),
            Headline("up_offered_mwh", "Upward offers, expected", view.mwh(schedule.up_mw), "MWh"),
            Headline("down_offered_mwh", "Downward offers, expected", view.mwh(schedule.down_mw), "MWh"),
        ]
        return [replace(headline, applies=self.has_reserve) for headline in found]

    def figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        position = operation.position_line(view)
        levels = operation.levels(view, schedule.dispatch)
        if self.has_reserve:
            levels += operation.levels(view, schedule.activated, ", if activated")
        return [
            operation.price_figure(view),
            operation.dispatch_figure(
                view, f"Position and plan{view.in_scenario}", schedule.dispatch, position
            ),
            *operation.storage_figures(view, levels),
            *self._offer_figures(),
            *operation.imbalance_figures(view, schedule.position_mw),
            *self.response_figures(),
        ]

    def tables(self) -> list[Table]:
        if not self.has_reserve:
            return super().tables()
        view, schedule = self.view, self.schedule
        offers = [
            TableColumn("Contract", "MW", schedule.contract_mw),
            TableColumn("Upward offer", "MW", view.row(schedule.up_mw)),
            TableColumn("Downward offer", "MW", view.row(schedule.down_mw)),
            *(TableColumn(name, "MW", mw) for name, mw in self._offers_by_asset().items()),
        ]
        note = f"Each asset's part{view.in_scenario}. {_INDICATIVE}"
        return [
            *super().tables(),
            operation.dispatch_table(view, "Schedule if activated", schedule.activated),
            day_table("Offers by asset", view.day, offers, note),
        ]

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        view, schedule = self.view, self.schedule
        lead, clauses = super().dispatch_clauses(period)
        if schedule.contract_mw[period] > 0:
            clauses.append(f"{amount(schedule.contract_mw[period], 'MW')} is held for the contract")
        miss = view.row(schedule.dispatch.net_export_mw)[period] - schedule.position_mw[period]
        if abs(miss) > view.noise_mw:
            kind = "surplus" if miss > 0 else "shortfall"
            clauses.append(f"a {kind} of {amount(abs(miss), 'MW')} is settled as imbalance")
        return lead, clauses

    def _offers_by_asset(self) -> dict[str, Floats]:
        planned = self.view.rows(self.schedule.dispatch.power_mw)
        activated = self.view.rows(self.schedule.activated.power_mw)
        return {name: activated[name] - mw for name, mw in planned.items()}

    def _offer_figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        offer_mw = schedule.up_mw - schedule.down_mw
        if not (self.has_reserve and view.matters(offer_mw)):
            return []
        contract: list[DayTrace] = []
        if schedule.contract_mw.any():
            contract.append(
                Steps("Contract", np.where(schedule.contract_mw > 0, schedule.contract_mw, np.nan), INK)
            )
        layers = view.layers({name: mw for name, mw in self._offers_by_asset().items() if view.matters(mw)})
        title = f"Balancing offers by asset{view.in_scenario}"
        figures: list[Figure] = [DayFigure(title, "MW", view.day, [*layers, *contract], _INDICATIVE)]
        if view.scenarios.count > 1:
            chosen = Steps(f"Scenario {view.scenario + 1}", view.row(offer_mw))
            traces = [operation.scenario_range(offer_mw), chosen, *contract]
            figures.append(DayFigure("Balancing offers over the scenarios", "MW", view.day, traces))
        return figures

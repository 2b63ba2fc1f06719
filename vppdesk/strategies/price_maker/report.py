"""The price with and without the plant, and the profit beside that of bidding at cost."""

from typing import final

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.errors import InputError
from vppdesk.core.wording import amount
from vppdesk.market.rulebook import market_rules
from vppdesk.report import operation
from vppdesk.report.elements.colours import BLUE, GREY, INK, ORANGE, RED
from vppdesk.report.elements.figure import DayFigure, Figure, Marks, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.strategy import Report
from vppdesk.strategies.price_maker.spec import PriceMakerOptions, PriceMakerSchedule

_REMIT = (
    "Holding back capacity to raise a price is market abuse in many markets (REMIT, in the EU). "
    "Check with your compliance officer before you submit."
)


@final
class PriceMakerReport(Report[PriceMakerSchedule], of=PriceMakerOptions):
    def headlines(self) -> list[Headline]:
        view, schedule, audit = self.view, self.schedule, self.view.audit
        as_bid = audit.clearing.profit if audit and audit.clearing else None
        return [
            Headline("profit_as_bid", "Profit if ties are lost", as_bid, view.currency, leading=True),
            Headline(
                "at_cost_profit",
                "Profit bidding at cost",
                schedule.at_cost_profit,
                view.currency,
                leading=True,
            ),
            Headline("held_back_mwh", "Held back", view.mwh(self._held_back_mw()), "MWh", leading=True),
            Headline("mean_price", "Mean price", float(schedule.price.mean()), view.price_unit),
            Headline(
                "mean_price_without_plant",
                "Mean without the plant",
                float(schedule.price_without_plant.mean()),
                view.price_unit,
            ),
        ]

    def figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        marks = [mark for mark in self._marks() if mark.chosen.any()]
        prices = [
            Steps("Without the plant", schedule.price_without_plant, GREY),
            Steps("Bidding at cost", schedule.at_cost_price, INK, dashed=True),
            Steps("With the plant", schedule.price, BLUE),
        ]
        volumes = [
            Steps("Bidding at cost", schedule.at_cost_position_mw, INK, dashed=True),
            Steps("Position", schedule.position_mw, BLUE, filled=True),
        ]
        position = operation.position_line(view)
        return [
            DayFigure("Clearing price", view.price_unit, view.day, [*marks, *prices]),
            operation.dispatch_figure(view, "Position and dispatch", schedule.dispatch, position),
            DayFigure("Position beside bidding at cost", "MW", view.day, [*marks, *volumes]),
            *self.storage_figures(),
            *self.response_figures(),
        ]

    def tables(self) -> list[Table]:
        view, schedule, audit = self.view, self.schedule, self.view.audit
        columns = [
            TableColumn("Position", "MW", schedule.position_mw),
            TableColumn("Price", view.price_unit, schedule.price),
            TableColumn("Price without the plant", view.price_unit, schedule.price_without_plant),
            TableColumn("Position at cost", "MW", schedule.at_cost_position_mw),
            TableColumn("Price at cost", view.price_unit, schedule.at_cost_price),
            TableColumn("Held back", "MW", self._held_back_mw()),
            TableColumn("Sells at the cap", "", ["yes" if at_cap else "" for at_cap in self._at_cap()]),
        ]
        if audit and audit.clearing:
            columns += [
                TableColumn("Accepted if ties are lost", "MW", audit.clearing.accepted_mw),
                TableColumn("Price if ties are lost", view.price_unit, audit.clearing.price),
            ]
        return [*super().tables(), day_table("Market clearing", view.day, columns, " ".join(self.notices()))]

    def warnings(self) -> list[str]:
        found = [
            f"{mark.name.lower()} in {self.view.day.spans(mark.chosen)}"
            for mark in self._marks()
            if mark.chosen.any()
        ]
        return [f"The plant {', and '.join(found)}. {_REMIT}"] if found else []

    def bid_sentence(self, period: int) -> str:
        price = self.ranked_price(self.schedule.price, period)
        without = amount(self.schedule.price_without_plant[period], self.view.price_unit)
        return f"{self.trade(period)}, and the market clears at {price} ({without} without the plant)."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        lead, clauses = super().dispatch_clauses(period)
        if (mw := self._held_back_mw()[period]) > 0:
            price = amount(self.schedule.at_cost_price[period], self.view.price_unit)
            clauses.append(f"bidding at cost would sell {amount(mw, 'MW')} more, at {price}")
        return lead, clauses

    def _held_back_mw(self) -> Floats:
        """What bidding at cost would sell on top, in the periods whose price it would lower."""
        schedule = self.schedule
        less_mw = schedule.at_cost_position_mw - schedule.position_mw.clip(min=0)
        is_dearer = (schedule.price > schedule.at_cost_price) & ~np.isclose(
            schedule.price, schedule.at_cost_price
        )
        noise_mw = self.view.noise_mw
        return np.where(is_dearer & (less_mw > max(noise_mw, self._lot_mw() - noise_mw)), less_mw, 0.0)

    def _lot_mw(self) -> float:
        """Less than a lot cannot be bid, so it is not held back."""
        try:
            return market_rules(self.case).lot_mw or 0.0
        except InputError:  # A kept run outlives its market's rules file.
            return 0.0

    def _at_cap(self) -> Bools:
        cap = np.inf if self.case.market.price_cap is None else self.case.market.price_cap
        return np.isclose(self.schedule.price, cap) & (self.schedule.position_mw > self.view.noise_mw)

    def _marks(self) -> list[Marks]:
        return [
            Marks("Holds back", self._held_back_mw() > 0, ORANGE),
            Marks("Sells at the cap", self._at_cap(), RED),
        ]

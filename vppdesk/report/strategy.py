"""What every strategy reports. Each strategy's own report adds to it."""

from abc import abstractmethod
from itertools import groupby
from typing import Generic

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.roles import Role
from vppdesk.core.wording import amount
from vppdesk.report import operation
from vppdesk.report.asset import Day, asset_views
from vppdesk.report.asset_states import asset_states
from vppdesk.report.elements.figure import Figure
from vppdesk.report.elements.headline import Headline, profit_label
from vppdesk.report.elements.table import Table
from vppdesk.report.profit import tail_basis, tail_label
from vppdesk.report.view import Kind, View
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule import Dispatch


class Report(Role, Generic[Kind], module="{package}.report"):
    def __init__(self, view: View[Kind]) -> None:
        self.view, self.case, self.schedule = view, view.case, view.schedule

    @property
    def bids_by_interval(self) -> bool:
        """Whether the position is a day-ahead bid, and so constant over each bid interval."""
        return True

    def headlines(self) -> list[Headline]:
        """Its own, after `profit_headlines` and before `trade_headlines`."""
        return []

    @abstractmethod
    def figures(self) -> list[Figure]:
        """Those over the day; the network's and the profit's follow them."""

    def tables(self) -> list[Table]:
        return [operation.dispatch_table(self.view, "Schedule", self.schedule.dispatch)]

    def warnings(self) -> list[str]:
        """Reasons for a second look before the bids are sent."""
        return []

    def notices(self) -> list[str]:
        """What has to be said beside the figures: the warnings, and how to read the figures."""
        return self.warnings()

    def profit_headlines(self) -> list[Headline]:
        schedule, currency = self.schedule, self.view.currency
        label = profit_label(schedule)
        found = [Headline("expected_profit", label, schedule.expected_profit, currency, leading=True)]
        if self.view.scenarios.count > 1:
            label, basis = tail_label(schedule.confidence), tail_basis(schedule)
            found.append(Headline("cvar", label, schedule.cvar, currency, leading=True, basis=basis))
        if schedule.risk_weight:
            label = f"Score (bad days weigh {schedule.risk_weight:g})"
            found.append(Headline("objective", label, schedule.objective, currency))
        return found

    def trade_headlines(self) -> list[Headline]:
        position_mw, mwh = self.schedule.cleared_mw, self.view.mwh
        return [
            Headline("energy_sold_mwh", "Sold", mwh(position_mw.clip(min=0)), "MWh", leading=True),
            Headline("energy_bought_mwh", "Bought", mwh((-position_mw).clip(min=0)), "MWh", leading=True),
        ]

    def day(self) -> Day:
        """The dispatch in view, with the inputs that it met."""
        view, outage = self.view, self.view.scenarios.outages[self.view.scenario]
        if self.case.traits.scenarios != "all":
            return self.on_forecast(self.schedule.dispatch)
        inputs, fails = (
            view.scenarios.take(np.array([view.scenario])),
            outage if "outages" in self.case.traits.uses else None,
        )
        forecast_mw = {
            a.name: inputs.values(a.forecast)[0] * (a.name != fails) for a in self.case.forecast_assets
        }
        return Day(view, self.schedule.dispatch, inputs, forecast_mw)

    def on_forecast(self, dispatch: Dispatch) -> Day:
        inputs = newest_forecast(self.case)
        return Day(
            self.view,
            dispatch,
            inputs,
            {a.name: inputs.values(a.forecast)[0] for a in self.case.forecast_assets},
        )

    def response_figures(self) -> list[Figure]:
        """Each kind of asset's own."""
        day, kinds = self.day(), (list(views) for _, views in groupby(asset_views(self.case), type))
        return [figure for views in kinds for figure in views[0].figures(views, day)]

    def storage_figures(self) -> list[Figure]:
        return [*operation.storage_figures(self.view, operation.levels(self.view, self.schedule.dispatch))]

    def bid_sentence(self, period: int) -> str:
        price = self.view.forecast(self.case.market.price)
        return f"{self.trade(period)}, when the price forecast is {self.ranked_price(price, period)}."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        """Which dispatch stands behind the bid ("In scenario 2", or nothing), and what it does."""
        states = asset_states(self.day(), period)
        return self.view.in_scenario.strip().capitalize(), states

    def trade(self, period: int) -> str:
        mw, at = float(self.schedule.position_mw[period]), self.view.day.labels[period]
        if abs(mw) <= self.view.noise_mw:
            return f"Neither sells nor buys at {at}"
        return f"{'Sells' if mw > 0 else 'Buys'} {amount(abs(mw), 'MW')} at {at}"

    def ranked_price(self, price: Floats, period: int) -> str:
        text = amount(price[period], self.view.price_unit)
        if np.ptp(price) > 0 and price[period] in (price.min(), price.max()):
            return f"{text}, the day's {'highest' if price[period] == price.max() else 'lowest'}"
        return text

"""Bids cleared at the real price and delivered against the real output, and the perfect day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.position import volume_range
from vppdesk.case import Case
from vppdesk.case.edit.awards import awarded
from vppdesk.case.edit.variants import with_market, with_series
from vppdesk.core.arrays import Floats
from vppdesk.engine.redispatch import deliver
from vppdesk.engine.solve import solve
from vppdesk.market.spec import Cleared
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import product_source
from vppdesk.strategies.trader import Commitments, trader_of
from vppdesk.studies.no_schedule import schedule_of
from vppdesk.studies.placed_bids import PlacedBids
from vppdesk.studies.rules import strategy_rules

_EXACT = 1e-7
_WORTH = "worth to foresight"
_DEVIATIONS = ("imbalance", "remainder", "deviation", "clawback")


@dataclass(frozen=True, eq=False)
class Settled:
    profit: float
    cleared: Cleared
    cleared_mw: Floats
    imbalance_mwh: float
    imbalance_cost: float
    """Against settling the same energy at the day-ahead price. Negative where it earned."""
    missed_mwh: float
    reserve_profit: dict[str, float]
    """By reserve product."""


@dataclass(frozen=True, eq=False)
class RealDay:
    case: Case
    """As bid, with the forecasts."""
    actual: Mapping[str, Floats]
    imbalance_price: Floats | None
    two_price: bool
    """An imbalance never settles better than at the day-ahead price."""
    settings: Settings

    def settle(self, placed: PlacedBids) -> Settled:
        """The dispatch knows the day's prices and output, but never the imbalance price."""
        cleared, step_h = placed.cleared(self.actual), self.case.delivery.step_h
        case = awarded(self._case, placed.awards(self.actual))
        delivery = deliver(case, Commitments(cleared, placed.plan), self._exact)
        schedule, trader = schedule_of(delivery.result), trader_of(delivery.result.case)
        metered_mw = trader.metered_mw(schedule)[0]
        cleared_mw = np.array(cleared.position_mw) if trader.energy else metered_mw
        surplus, profit = metered_mw - cleared_mw, schedule.expected_profit
        # The model has booked its own position at the day-ahead price, and the rest under these sources.
        booked_mw = cleared_mw if trader.settles_itself else schedule.as_planned().cleared_mw[0]
        paid = sum(
            float(values[0]) for source, values in schedule.profit_by_source.items() if source in _DEVIATIONS
        )
        cost = step_h * float(self._price @ (metered_mw - booked_mw)) - paid
        if self.imbalance_price is not None:
            loss = (self._price - self.imbalance_price) * surplus
            fees = self.case.market.imbalance_fee_per_mwh * np.abs(surplus)
            real_cost = step_h * float(((loss.clip(0) if self.two_price else loss) + fees).sum())
            profit, cost = profit + cost - real_cost, real_cost
        imbalance_mwh = step_h * float(np.abs(surplus).sum())
        sources = schedule.profit_by_source
        reserve = {name: float(sources[product_source(name)][0]) for name in schedule.product_mw}
        return Settled(profit, cleared, cleared_mw, imbalance_mwh, cost, delivery.missed_reserve_mwh, reserve)

    def perfect_profit(self, rivals: Sequence[Settled]) -> float:
        """The optimum with every actual known, the imbalance price too. Raises `NoSchedule`."""
        worth = self._price if self.imbalance_price is None or self.two_price else self.imbalance_price
        ways = strategy_rules(self._case).with_foresight(self._known, worth, self.actual)
        if any(rival.missed_mwh for rival in rivals):
            released = trader_of(self._case).terms(Commitments(rivals[0].cleared, reserve_share=0.0)).case
            ways.append((released.model_copy(update={"cleared": None}), ways[0][1]))
        results = [self._optimum(*way) for way in ways]
        sound = [result for result in results if result.is_sound] or results
        return max(schedule_of(result).expected_profit for result in sound) + self._speculation(rivals)

    @cached_property
    def _case(self) -> Case:
        return strategy_rules(trader_of(self.case).certain()).in_history(self.actual)[0]

    @cached_property
    def _known(self) -> Case:
        return with_series(self._case, self.actual)

    @cached_property
    def _price(self) -> Floats:
        price: Floats = forecast_alone(self._known).values(self.case.market.price)[0]
        return price

    @property
    def _exact(self) -> Settings:
        return replace(self.settings, gap=_EXACT, explain=False)

    def _optimum(self, case: Case, worth: Floats) -> Result:
        """Whatever a dispatch of real bids may do, this may do too."""
        case = with_series(case, {_WORTH: worth})
        case = with_market(case, price=_WORTH, price_floor=None, price_cap=None, imbalance_by_choice=True)
        trader = trader_of(case)
        if trader.energy and (self.imbalance_price is not None or not trader.premiums()):
            case = with_market(case, bid_minutes=None, rules=None)
        return solve(case, self._exact, scenarios=forecast_alone(with_series(case, self.actual)))

    def _speculation(self, rivals: Sequence[Settled]) -> float:
        """At a single imbalance price, any position earns the day-ahead price less that one."""
        if self.imbalance_price is None or self.two_price:
            return 0.0
        case = self._known
        reach = np.array(
            [*volume_range(case, Inputs.of_forecast(case)), *(rival.cleared_mw for rival in rivals)]
        )
        interval = case.delivery.intervals(case.bid_minutes)
        spread = self._price - self.imbalance_price
        best = np.where(np.bincount(interval, spread)[interval] > 0, reach.max(axis=0), reach.min(axis=0))
        return case.delivery.step_h * float(spread @ best)

"""Bids cleared at the real price and delivered against the real output, and the perfect day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit import variants
from vppdesk.core.arrays import Floats
from vppdesk.engine.solve import solve
from vppdesk.market.spec import Cleared
from vppdesk.scenarios import Scenarios, forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.price_curve.spec import PriceCurveSchedule
from vppdesk.strategies.robust.spec import RobustSchedule
from vppdesk.strategies.spot.spec import SpotOptions
from vppdesk.studies.delivery import Delivery, NoSchedule, deliver, schedule_of

_EXACT = 1e-7
_WORTH = "worth to foresight"


@dataclass(frozen=True, eq=False)
class Settled:
    profit: float
    cleared_mw: Floats
    imbalance_mwh: float
    imbalance_cost: float
    """Against settling the same energy at the day-ahead price. Negative where it earned."""
    missed_mwh: float


@dataclass(frozen=True, eq=False)
class RealDay:
    case: Case
    """As bid, with the forecasts."""
    actual: Scenarios
    imbalance_price: Floats | None
    two_price: bool
    """An imbalance never settles better than at the day-ahead price."""
    settings: Settings

    def settle(self, bids: Schedule) -> Settled:
        """The dispatch knows the day's prices and output, but never the imbalance price."""
        case, step_h = self._case, self.case.delivery.step_h
        delivery = (
            self._in_real_time(bids)
            if case.strategy == "spot"
            else deliver(case, bids, self.actual, self._exact)
        )
        schedule, profit = delivery.schedule, delivery.profit
        cleared = schedule.cleared_mw[0] if isinstance(schedule, PriceCurveSchedule) else bids.position_mw
        traded = schedule.position_mw if case.strategy == "spot" else schedule.dispatch.net_export_mw[0]
        if isinstance(schedule, RobustSchedule):
            cleared = traded = schedule.position_mw  # It trades once the day is known.
        surplus = traded - cleared
        sources = ("imbalance", "deviation", "clawback")
        paid = sum(
            float(values[0]) for source, values in schedule.profit_by_source.items() if source in sources
        )
        if (real := self.imbalance_price) is not None:
            if self.two_price:
                real = np.where(surplus > 0, np.minimum(real, self._price), np.maximum(real, self._price))
            profit, paid = profit - paid + step_h * float(real @ surplus), step_h * float(real @ surplus)
        cost = step_h * float(self._price @ surplus) - paid
        return Settled(profit, cleared, step_h * float(np.abs(surplus).sum()), cost, delivery.missed_mwh)

    def perfect_profit(self, rivals: Sequence[Settled]) -> float:
        """The optimum with every actual known, the imbalance price too. Raises `NoSchedule`."""
        known = {name: values[0] for name, values in self.actual.series.items()}
        cases = [variants.with_series(self._case, known)]
        if self.case.strategy == "risk":
            cases.append(self._case)  # Its position is a plan on the forecast, and a wrong one can pay.
        if any(rival.missed_mwh for rival in rivals):
            cases.append(variants.with_options(cases[0], plan=None))
        profits, failures = [], []
        for case in cases:
            try:
                profits.append(self._optimum(variants.trusting_the_forecast(case)))
            except NoSchedule as failure:
                failures.append(failure)
        if not profits:
            raise failures[0]
        return max(profits) + self._speculation(cases[0], rivals)

    @property
    def _case(self) -> Case:
        """History tells of no calls for balancing energy."""
        is_balancing = self.case.strategy == "balancing"
        return variants.with_options(self.case, activation_probability=0.0) if is_balancing else self.case

    @property
    def _exact(self) -> Settings:
        return replace(self.settings, gap=_EXACT)

    @property
    def _price(self) -> Floats:
        price: Floats = self.actual.values(self.case.market.price)[0]
        return price

    def _in_real_time(self, bids: Schedule) -> Delivery:
        cleared = Cleared(price=tuple(self._price.tolist()), position_mw=tuple(bids.position_mw.tolist()))
        case = variants.with_series(
            self.case, {name: values[0] for name, values in self.actual.series.items()}
        )
        case = variants.trusting_the_forecast(case).model_copy(update={"cleared": cleared})
        return Delivery(
            schedule_of(solve(case, self._exact, fixed=Fixed(running=bids.running)), is_delivery=True)
        )

    def _optimum(self, case: Case) -> float:
        market: dict[str, str | None] = {"price": _WORTH, "price_floor": None, "price_cap": None}
        if case.strategy == "spot":
            market["bid_minutes"] = None  # Real time is dispatched by period.
        elif self.imbalance_price is not None:
            keys = ("imbalance_premium",) if case.strategy == "balancing" else ("up_premium", "down_discount")
            case = variants.with_options(case, **dict.fromkeys(keys, 0.0))
        worth = self._worth_to_foresight()
        case = case.model_copy(update={"market": case.market.model_copy(update=market)})
        case = variants.with_series(case, {_WORTH: worth})
        day = replace(self.actual, series={**self.actual.series, _WORTH: worth[None]})
        scenarios = forecast_alone(case) if case.strategy == "robust" else day
        result = solve(case, replace(self._exact, explain=False), scenarios=scenarios)
        return schedule_of(result).expected_profit

    def _worth_to_foresight(self) -> Floats:
        """The price at which a MWh that flows is in effect settled."""
        if self.case.strategy == "spot":
            # It bids to the edge of the band, on the side where real time makes that pay.
            options = self.case.options(SpotOptions)
            difference: Floats = self.actual.values(options.real_time_price)[0] - self._price
            return self._price - (options.allowed_deviation or 0) * np.abs(difference)
        return self._price if self.imbalance_price is None or self.two_price else self.imbalance_price

    def _speculation(self, case: Case, rivals: Sequence[Settled]) -> float:
        """At a single imbalance price, any position earns the day-ahead price less that one."""
        if self.imbalance_price is None or self.two_price:
            return 0.0
        from vppdesk.strategies.formulation import Task
        from vppdesk.strategies.position import position_range

        reach = np.array([*position_range(Task(case, self.actual)), *(rival.cleared_mw for rival in rivals)])
        interval = case.delivery.intervals(case.bid_minutes)
        spread = self._price - self.imbalance_price
        best = np.where(np.bincount(interval, spread)[interval] > 0, reach.max(axis=0), reach.min(axis=0))
        return case.delivery.step_h * float(spread @ best)

"""What a strategy decides. Plain arrays in MW, MWh and the case's currency, with no solver behind them.

Day-ahead decisions are by period. Whatever waits for the scenario is by scenario and period.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.tail import cvar
from vppdesk.scenarios import Scenarios

ByAsset: TypeAlias = Mapping[str, Floats]

ProfitSource: TypeAlias = Literal[
    "day_ahead",  # the position at the day-ahead price
    "renewables",  # subsidy less cost
    "batteries",  # wear
    "generators",  # energy cost
    "loads",  # tariff less the cost of cuts
    "commitment",  # no-load, start-up and shut-down costs
    "imbalance",
    "capacity",  # the contract's payment
    "balancing",  # activated energy, times its probability
    "reserve_sold",
    "reserve_bought",
    "reserve_held",
    "penalties",  # lost load, unbacked reserve, uncovered imbalance
    "feed_in",
    "deviation",
    "clawback",
]


@dataclass(frozen=True, eq=False, kw_only=True)
class Dispatch:
    """One whole day of every asset in each scenario: by asset's name, then scenario and period."""

    output_mw: ByAsset = field(default_factory=dict)
    """Of renewables and generators."""
    charge_mw: ByAsset = field(default_factory=dict)
    discharge_mw: ByAsset = field(default_factory=dict)
    level_mwh: ByAsset = field(default_factory=dict)
    """Of batteries and gas stores, at each period's end."""
    flare_mw: ByAsset = field(default_factory=dict)
    demand_mw: ByAsset = field(default_factory=dict)
    """D, after elasticity and before any cut."""
    cut_mw: ByAsset = field(default_factory=dict)
    shed_mw: ByAsset = field(default_factory=dict)
    """Only in the risk strategy's scenarios, like `extra_mw`."""
    extra_mw: ByAsset = field(default_factory=dict)
    reactive_mvar: ByAsset = field(default_factory=dict)
    """Given by generators; only with a network."""

    @property
    def power_mw(self) -> dict[str, Floats]:
        """Each asset's power: positive when it exports."""
        batteries = {name: self.discharge_mw[name] - charge for name, charge in self.charge_mw.items()}
        loads = {
            name: self.cut_mw[name] + self.shed_mw.get(name, 0.0) - self.extra_mw.get(name, 0.0) - demand
            for name, demand in self.demand_mw.items()
        }
        return {**self.output_mw, **batteries, **loads}

    @property
    def net_export_mw(self) -> Floats:
        total: Floats = np.sum(list(self.power_mw.values()), axis=0)
        return total


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule:
    scenarios: Scenarios
    position_mw: Floats
    """What is bid day-ahead: positive sells, negative buys."""
    running: Mapping[str, Bools]
    """Each generator's commitment."""
    dispatch: Dispatch
    profit_by_source: Mapping[ProfitSource, Floats]
    """By scenario."""
    risk_weight: float = 0.0
    confidence: float = 0.95

    @property
    def profit(self) -> Floats:
        total: Floats = np.sum(list(self.profit_by_source.values()), axis=0)
        return total

    @property
    def expected_profit(self) -> float:
        return float(self.scenarios.probability @ self.profit)

    @property
    def cvar(self) -> float:
        return cvar(self.profit, self.scenarios.probability, self.confidence)

    @property
    def objective(self) -> float:
        return self.expected_profit + self.risk_weight * self.cvar


@dataclass(frozen=True, eq=False, kw_only=True)
class BalancingSchedule(Schedule):
    """`dispatch` is the plan. Its imbalance, net export − position, is settled whether activated or not."""

    activated: Dispatch
    up_mw: Floats
    """U, by scenario and period. An asset's part is its activated power less its planned power."""
    down_mw: Floats
    contract_mw: Floats
    day_ahead_profit: Floats
    """By scenario, if no offer is called."""
    activated_profit: Floats
    """By scenario, if every offer is called."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RobustSchedule(Schedule):
    """Its one scenario is the worst case. `scenarios` holds the forecast, and `forecast_mw` nature's pick."""

    reserve_mw: Floats
    battery_reserve_mw: ByAsset
    """Each battery's part of the reserve, by period. Renewables and generators give the rest."""
    forecast_mw: ByAsset
    """For each renewable and load, by period: before it is held to the rating and before elasticity."""
    worst_case_proven: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class RiskSchedule(Schedule):
    """`plan` has the forecast as its one scenario. In `dispatch`, an asset on outage is all zeros.

    A failed battery stays at its start level, and a failed load has no demand.
    """

    plan: Dispatch
    held_up_mw: ByAsset
    """By generator or load, then period."""
    held_down_mw: ByAsset
    bought_up_mw: Floats
    bought_down_mw: Floats
    sold_up_mw: Floats
    sold_down_mw: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class PriceMakerSchedule(Schedule):
    """Its one scenario is the forecast, and its position the net export."""

    price: Floats
    """The clearing price with the plant's position, by period."""
    price_without_plant: Floats
    at_cost_position_mw: Floats
    """What would clear if the plant bid at cost, as in a competitive market."""
    at_cost_price: Floats
    at_cost_profit: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SpotSchedule(Schedule):
    """`dispatch` has one row, which serves every scenario. The position is −B: feed-in is not bid.

    In real time the position is the purchase as dispatched, and the case's `cleared` holds the bid.
    """

    feed_in_mw: Floats
    real_time: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class PriceCurveSchedule(Schedule):
    """The position is the curve's volume at the forecast price."""

    breakpoints: Floats
    """By period and breakpoint, never falling. Periods of one bid interval share theirs."""
    curve_mw: Floats
    """By period and band. Band n clears when n breakpoints are at or below the price."""
    band: Ints
    """The band that clears, by scenario and period."""

    @property
    def cleared_mw(self) -> Floats:
        return self.curve_mw[np.arange(len(self.curve_mw)), self.band]

"""What a strategy decides. Plain arrays in MW, MWh and the case's currency, with no solver behind them.

Day-ahead decisions are by period. Whatever waits for the scenario is by scenario and period.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self, TypeAlias

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.core.tail import cvar

ByAsset: TypeAlias = Mapping[str, Floats]

ProfitSource: TypeAlias = str
"""A table of assets for their margin, or a key of `report.profit.SOURCE_LABELS`."""

POWER_SIGN = {
    "output_mw": 1,
    "discharge_mw": 1,
    "charge_mw": -1,
    "demand_mw": -1,
    "cut_mw": 1,
    "shed_mw": 1,
    "extra_mw": -1,
    "draw_mw": -1,
}
"""The fields of a dispatch that make up an asset's power."""


def product_source(name: str) -> ProfitSource:
    """A reserve product's income less its cost. It is its own label."""
    return f"Reserve: {name}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Dispatch:
    """One whole day of every asset in each scenario: by asset's name, then scenario and period."""

    output_mw: ByAsset = field(default_factory=dict)
    """Of renewables and generators."""
    charge_mw: ByAsset = field(default_factory=dict)
    discharge_mw: ByAsset = field(default_factory=dict)
    level_mwh: ByAsset = field(default_factory=dict)
    """Of batteries and stores, at each period's end."""
    flare_mw: ByAsset = field(default_factory=dict)
    demand_mw: ByAsset = field(default_factory=dict)
    """D, after elasticity and before any cut."""
    cut_mw: ByAsset = field(default_factory=dict)
    shed_mw: ByAsset = field(default_factory=dict)
    """Only in the risk strategy's scenarios, like `extra_mw`."""
    extra_mw: ByAsset = field(default_factory=dict)
    reactive_mvar: ByAsset = field(default_factory=dict)
    """Given by generators and renewables; only with a network."""
    draw_mw: ByAsset = field(default_factory=dict)
    """Of heaters and shiftable loads."""
    boiler_mw: ByAsset = field(default_factory=dict)
    """Of heat networks, in heat, like the next two."""
    dump_mw: ByAsset = field(default_factory=dict)
    unserved_mw: ByAsset = field(default_factory=dict)
    part_mw: Mapping[tuple[str, str], Floats] = field(default_factory=dict)
    """By reserve product and provider: its part of the product's MW."""

    @property
    def power_mw(self) -> dict[str, Floats]:
        """Each asset's power: positive when it exports."""
        power: dict[str, Floats] = {}
        for key, sign in POWER_SIGN.items():
            for name, mw in getattr(self, key).items():
                power[name] = power.get(name, 0.0) + sign * mw
        return power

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
    """The commitment of each asset that is on or off."""
    dispatch: Dispatch
    profit_by_source: Mapping[ProfitSource, Floats]
    """By scenario."""
    product_mw: Mapping[str, Floats] = field(default_factory=dict)
    """By reserve product: what is offered, or what was awarded."""
    risk_weight: float = 0.0
    confidence: float = 0.95
    unavoidable_imbalance_mwh: float = 0.0
    """The least expected imbalance beyond forecast error."""
    keeps_given_position: bool = False
    """The position is what the auction gave, and no part of its plan."""
    planned_position_mw: Floats | None = None
    """The model's own, where the position has since become that of bids which differ from it."""

    is_worst_case: ClassVar[bool] = False
    """Its profit is that of the worst day, and no expectation."""

    @property
    def planned(self) -> Dispatch:
        """The dispatch that stands behind the bid."""
        return self.dispatch

    @property
    def cleared_mw(self) -> Floats:
        """What the auction allots, by scenario and period."""
        return np.broadcast_to(self.position_mw, self.scenarios.shape)

    def as_bid(self, volumes_mw: Floats, breakpoints: Floats) -> Self:
        """The same dispatch behind other volumes, which are by period and price band."""
        return replace(self, position_mw=volumes_mw[:, 0], planned_position_mw=self.position_mw)

    def as_planned(self) -> Self:
        """With the volumes that the model's rules hold for."""
        if self.planned_position_mw is None:
            return self
        return replace(self, position_mw=self.planned_position_mw, planned_position_mw=None)

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        """What it bids in each period, by name and unit."""
        return {("Position", "MW"): self.position_mw}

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

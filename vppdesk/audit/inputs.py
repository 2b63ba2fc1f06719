"""The case's inputs by scenario and period, worked out here and not taken from the models."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vppdesk.case import Case
from vppdesk.case.assets import Load, Renewable
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Inputs:
    case: Case
    series: Mapping[str, Floats]
    count: int
    picked: Mapping[str, Floats] | None = None
    """By asset, what stands in for its forecast."""
    outages: tuple[str | None, ...] = ()

    @classmethod
    def of_forecast(cls, case: Case, picked: Mapping[str, Floats] | None = None) -> "Inputs":
        newer = case.cleared.series if case.cleared and case.strategy == "spot" else {}
        series = {name: np.array([values], dtype=float) for name, values in (case.series | newer).items()}
        return cls(case, series, 1, picked)

    @classmethod
    def of_scenarios(cls, case: Case, schedule: Schedule) -> "Inputs":
        scenarios = schedule.scenarios
        outages = scenarios.outages if case.strategy == "risk" else ()
        return cls(case, scenarios.series, len(scenarios.probability), outages=outages)

    def values(self, profile: float | str | None) -> Floats:
        if isinstance(profile, str):
            return self.series[profile]
        return np.broadcast_to(float(profile or 0), (self.count, self.case.delivery.periods))

    def works(self, name: str) -> Bools:
        """Whether an asset is in service, as a column by scenario."""
        if name not in self.outages:
            return np.ones((self.count, 1), dtype=bool)
        return np.array([[outage != name] for outage in self.outages])

    def available(self, plant: Renewable) -> Floats:
        return np.clip(self._forecast(plant), 0, plant.rated_mw)

    def demand(self, load: Load) -> Floats:
        forecast = self._forecast(load)
        if load.base_tariff_per_mwh is None or not load.elastic_share:
            return forecast
        change = np.log(self.values(load.tariff_per_mwh) / self.values(load.base_tariff_per_mwh))
        other_periods = self.case.delivery.step_h * (change.sum(axis=1, keepdims=True) - change)
        response: Floats = np.exp(load.self_elasticity * change + load.cross_elasticity * other_periods)
        return forecast * (1 + load.elastic_share * (response - 1))

    def _forecast(self, asset: Renewable | Load) -> Floats:
        return self.values(asset.forecast) if self.picked is None else self.picked[asset.name][np.newaxis]


def contract(case: Case, plan: str | None) -> tuple[Floats, float]:
    """A plan's MW by period, and its capacity payment for the day."""
    clock = case.delivery.clock_minutes
    reserve_mw, payment = np.zeros(len(clock)), 0.0
    for row in case.contract_plans:
        if row.plan == plan:
            start, end = row.minutes
            promised = row.mw * ((start <= clock) & (clock < end))
            reserve_mw += promised
            payment += row.price_per_mw_h * float(promised.sum()) * case.delivery.step_h
    return reserve_mw, payment


def grid_limits(case: Case) -> tuple[float, float]:
    """The lowest and the highest net export."""
    imports, exports = case.market.import_limit_mw, case.market.export_limit_mw
    return -np.inf if imports is None else -imports, np.inf if exports is None else exports


def reach(inputs: Inputs) -> tuple[Floats, Floats]:
    """By period, the most that the assets together could take and give in any scenario."""
    case, nothing = inputs.case, inputs.values(0)
    take = sum((inputs.demand(load) for load in case.loads), nothing).max(axis=0)
    give = sum((inputs.available(plant) for plant in case.renewables), nothing).max(axis=0)
    take += sum(battery.charge_mw for battery in case.batteries)
    give += sum(battery.discharge_mw for battery in case.batteries)
    return take, give + sum(unit.max_mw for unit in case.generators)

"""The case's inputs by scenario and period, worked out here and not taken from the models."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.spec import ForecastAsset
from vppdesk.case import Case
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
        series = {name: np.array([values], dtype=float) for name, values in case.newest_series.items()}
        return cls(case, series, 1, picked)

    @classmethod
    def of_scenarios(cls, case: Case, schedule: Schedule) -> "Inputs":
        scenarios = schedule.scenarios
        outages = scenarios.outages if "outages" in case.traits.uses else ()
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

    def forecast(self, asset: ForecastAsset) -> Floats:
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


def grid_limits(inputs: Inputs) -> tuple[Floats, Floats]:
    """The lowest and the highest net export, by scenario and period."""
    imports, exports = inputs.case.market.import_limit_mw, inputs.case.market.export_limit_mw
    return -inputs.values(np.inf if imports is None else imports), inputs.values(
        np.inf if exports is None else exports
    )


def forecast_limits(case: Case) -> tuple[Floats, Floats]:
    """The same by period, as known when the bids are made."""
    lowest, highest = grid_limits(Inputs.of_forecast(case))
    return lowest[0], highest[0]

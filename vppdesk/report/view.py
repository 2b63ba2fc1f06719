"""A result as seen in one scenario: what every chart and table starts from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from vppdesk.case import Case, DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import number
from vppdesk.report.asset import asset_colours, asset_kinds
from vppdesk.report.elements.colours import Colour
from vppdesk.report.elements.traces import Stacked
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.findings import Audit
from vppdesk.schedule.schedule import ByAsset, Schedule

Kind = TypeVar("Kind", bound=Schedule, covariant=True)


@dataclass(frozen=True, eq=False)
class View(Generic[Kind]):
    case: Case
    schedule: Kind
    audit: Audit | None
    scenario: int

    @property
    def day(self) -> DeliveryDay:
        return self.case.delivery

    @property
    def currency(self) -> str:
        return self.case.market.currency

    @property
    def price_unit(self) -> str:
        return f"{self.currency}/MWh"

    @property
    def scenarios(self) -> Scenarios:
        return self.schedule.scenarios

    @property
    def in_scenario(self) -> str:
        """For a title: " in scenario 3", or nothing if there is only one."""
        return f" in scenario {self.scenario + 1}" if self.scenarios.count > 1 else ""

    @cached_property
    def colours(self) -> dict[str, Colour]:
        return asset_colours(self.case)

    @cached_property
    def kinds(self) -> dict[str, str]:
        return asset_kinds(self.case)

    @cached_property
    def noise_mw(self) -> float:
        """Power below this is the solver's rounding."""
        powers = [self.schedule.position_mw, *self.schedule.dispatch.power_mw.values()]
        return max(1e-9, 1e-6 * max(float(np.abs(power).max()) for power in powers))

    def row(self, by_scenario: Floats) -> Floats:
        """This scenario's values. An array of one row serves every scenario."""
        values: Floats = by_scenario[self.scenario if len(by_scenario) > 1 else 0]
        return values

    def rows(self, by_asset: ByAsset) -> dict[str, Floats]:
        """In the case's order of assets."""
        return {name: self.row(by_asset[name]) for name in self.kinds if name in by_asset}

    def forecast(self, profile: float | str | None) -> Floats:
        values = self.case.series[profile] if isinstance(profile, str) else profile or 0.0
        return np.zeros(self.day.periods) + values

    def total(self, by_asset: ByAsset) -> Floats:
        return sum(by_asset.values(), np.zeros(self.day.periods))

    def expected(self, by_scenario: Floats) -> float:
        return float(self.scenarios.probability @ by_scenario)

    def mwh(self, power_mw: Floats) -> float:
        """Over the day; for power by scenario, its expectation."""
        by_scenario = np.broadcast_to(power_mw, self.scenarios.shape)
        return self.expected(by_scenario.sum(axis=1)) * self.day.step_h

    def matters(self, power_mw: Floats) -> bool:
        return bool(np.abs(power_mw).max() > self.noise_mw)

    def layers(self, power_mw: ByAsset, suffix: str = "") -> list[Stacked]:
        return [
            Stacked(name + suffix, values, self.colours[name], group=self.kinds[name] + suffix)
            for name, values in power_mw.items()
        ]


def scenario_names(scenarios: Scenarios) -> list[str]:
    """For instance "Scenario 2 · 0.5 % · Turbine out"."""
    return [
        f"Scenario {index + 1} · {number(100 * probability)} %" + (f" · {outage} out" if outage else "")
        for index, (probability, outage) in enumerate(
            zip(scenarios.probability, scenarios.outages, strict=True)
        )
    ]

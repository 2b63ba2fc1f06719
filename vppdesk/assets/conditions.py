"""What the day brings to the plant: how much each renewable can give, and what each load wants."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.load import model as load
from vppdesk.assets.renewable import model as renewable
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.scenarios import Scenarios, forecast_alone
from vppdesk.solver.model.expression import Expr


@dataclass(frozen=True, eq=False)
class Conditions:
    """By asset's name. They are constants, except while robust searches for nature's worst pick."""

    scenarios: Scenarios
    available_mw: Mapping[str, Expr]
    unavoidable_mw: Mapping[str, Expr]
    demand_mw: Mapping[str, Expr]

    @staticmethod
    def of(case: Case, scenarios: Scenarios, forecast_mw: Mapping[str, Floats] | None = None) -> "Conditions":
        """From the scenarios' series, or from a forecast for each renewable and load."""
        mw = forecast_mw or {a.name: scenarios.values(a.forecast) for a in case.forecast_assets}
        step_h = case.delivery.step_h
        return Conditions(
            scenarios,
            {r.name: Expr.of(renewable.available_mw(r, mw[r.name])) for r in case.renewables},
            {r.name: Expr.of(renewable.unavoidable_mw(r, mw[r.name])) for r in case.renewables},
            {d.name: Expr.of(load.demand_mw(d, mw[d.name], scenarios, step_h)) for d in case.loads},
        )

    def export_range(self, case: Case) -> tuple[Floats, Floats]:
        """The least and the most that the assets together could export, by scenario and period."""
        least = np.full(self.scenarios.shape, -sum(battery.charge_mw for battery in case.batteries), float)
        rated = sum(b.discharge_mw for b in case.batteries) + sum(unit.max_mw for unit in case.generators)
        most = np.full(self.scenarios.shape, rated, float)
        for plant in case.renewables:
            least += self.unavoidable_mw[plant.name].constant
            most += self.available_mw[plant.name].constant
        for customer in case.loads:
            demand = self.demand_mw[customer.name].constant
            least -= demand
            most -= demand * (1 - self.scenarios.values(customer.flexible_share))
        return least, most

    def forecast_errors(self, case: Case) -> tuple[Floats, Floats]:
        forecast, interval = (
            Conditions.of(case, forecast_alone(case)),
            case.delivery.intervals(case.bid_minutes),
        )

        def brought(of: "Conditions") -> list[Floats]:
            mw = [(of.available_mw[p.name].constant, p.min_mw * p.can_stop) for p in case.renewables]
            return [a * (a >= least) for a, least in mw] + [-d.constant for d in of.demand_mw.values()]

        short, long = np.zeros((2, *self.scenarios.shape))
        for actual, expected in zip(brought(self), brought(forecast), strict=True):
            error = actual - (np.bincount(interval, expected[0]) / np.bincount(interval))[interval]
            short, long = short + (-error).clip(0), long + error.clip(0)
        return short, long

    def size_mw(self, case: Case) -> float:
        """The largest power that any one asset handles."""
        flows = [abs(mw.constant).max() for mw in (*self.available_mw.values(), *self.demand_mw.values())]
        flows += [max(battery.charge_mw, battery.discharge_mw) for battery in case.batteries]
        return float(max(flows + [unit.max_mw for unit in case.generators]))

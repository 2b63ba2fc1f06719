"""Wind, solar and other plant that follows a forecast.

A = availability·(the forecast, held to the rating)
output = 0 or min_mw ≤ output ≤ A        if it can stop
min(min_mw, A) ≤ output ≤ A              if not
margin = (subsidy − cost)·output
"""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.model import ForecastModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Direction, Flow, Headroom, Operation
from vppdesk.assets.renewable.spec import Renewable
from vppdesk.assets.subsidy.model import subsidy_per_mwh
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Stage


@final
class RenewableModel(ForecastModel[Renewable], of=Renewable):
    def given(self, forecast_mw: Floats, scenarios: Scenarios) -> dict[str, Floats]:
        plant = self.asset
        available = plant.available_mw(forecast_mw, scenarios.values(plant.availability))
        return {
            "available": available,
            "unavoidable": np.minimum(plant.min_mw * (not plant.can_stop), available),
            "brought": available * (available >= plant.min_mw * plant.can_stop),
        }

    def extremes(self, scenarios: Scenarios, error: float) -> tuple[Floats, Floats]:
        """More never hurts, but for the minimum of a plant that cannot stop."""
        low, high = self.at_most_off(scenarios, error)
        availability = scenarios.values(self.asset.availability)
        least = self.asset.min_mw * (not self.asset.can_stop) / np.where(availability, availability, np.inf)
        return low, least.clip(low, high)

    def power_range(self, conditions: Conditions) -> tuple[Floats, Floats]:
        given = conditions.given[self.name]
        return given["unavoidable"].constant, given["available"].constant

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        given = scene.conditions.given[self.name]
        least, most = given["unavoidable"], given["available"]
        output = stage.variable("output", stage.lowest(least), upper=stage.highest(most))
        stage.require("available", output <= most)
        stage.require("unavoidable", output >= least)
        is_on = stage.zero_or_at_least("running", self.asset.min_mw * self.asset.can_stop, output)
        return replace(self._giving(stage, scene, output), flows=(Flow(output, least, most),), is_on=is_on)

    def headroom(self, stage: Stage, operation: Operation, direction: Direction) -> Headroom:
        """One that has stopped holds nothing."""
        (flow,), is_on = operation.flows, operation.is_on
        if is_on is None:
            return Headroom((flow.room(direction),))
        running = Flow(flow.power, self.asset.min_mw * is_on, stage.highest(flow.most) * is_on)
        return Headroom((flow.room(direction), running.room(direction)))

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        output = stage.bounded("output", recourse.works * scene.conditions.given[self.name]["available"])
        return Deployed(self._giving(stage, scene, output, recourse.works))

    def _giving(self, stage: Stage, scene: Scene, output: Expr, works: Bools | bool = True) -> Operation:
        plant, quantities, reactive = self.asset, {"output_mw": output}, ZERO
        if self.case.network and plant.max_mvar:
            most = plant.max_mvar * works * scene.values(plant.availability)
            quantities["reactive_mvar"] = reactive = stage.variable("reactive", -most, upper=most)
        earned = subsidy_per_mwh(plant, self.case, scene.conditions.scenarios) - plant.cost_per_mwh
        return Operation(
            quantities=quantities,
            power=output,
            margin_per_h=earned * output,
            reactive_mvar=reactive,
            renewable=output,
        )

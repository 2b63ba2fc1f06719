"""Wind, solar and other plant that follows a forecast.

output = 0 or min_mw ≤ output ≤ A        if it can stop
min(min_mw, A) ≤ output ≤ A              if not
margin = (subsidy − cost)·output
"""

from dataclasses import replace

import numpy as np

from vppdesk.assets.operation import Flow, Operation
from vppdesk.case.assets import Renewable
from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Stage


def available_mw(plant: Renewable, forecast_mw: Floats) -> Floats:
    return forecast_mw.clip(0, plant.rated_mw)


def unavoidable_mw(plant: Renewable, forecast_mw: Floats) -> Floats:
    return np.minimum(0.0 if plant.can_stop else plant.min_mw, available_mw(plant, forecast_mw))


def operate(stage: Stage, plant: Renewable, available: Expr, unavoidable: Expr) -> Operation:
    output = stage.variable(stage.lowest(unavoidable), upper=stage.highest(available))
    stage.require(output <= available)
    stage.require(output >= unavoidable)
    if plant.can_stop:
        stage.zero_or_at_least(plant.min_mw, output)
    return replace(giving(plant, output), flows=(Flow(output, unavoidable, available),))


def giving(plant: Renewable, output: Expr) -> Operation:
    margin = (plant.subsidy_per_mwh - plant.cost_per_mwh) * output
    return Operation("renewables", output, margin, {"output_mw": output})

"""In each scenario: the assets move within the reserve that they hold, unless they have failed."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.generator import model as generator
from vppdesk.assets.load import model as load
from vppdesk.assets.operation import Operation
from vppdesk.assets.plant import DispatchModel, Plant
from vppdesk.assets.renewable import model as renewable
from vppdesk.case.assets import Battery, Generator, Load
from vppdesk.core.arrays import Bools
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Stage
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.risk.reserve import HeldReserve


@dataclass(frozen=True, eq=False)
class Deployment:
    dispatch: DispatchModel
    backing_up: Expr
    """The held reserve that is still undeployed and could be delivered."""
    backing_down: Expr
    shed: Expr


def deploy(task: Task, plant: Plant, plan: DispatchModel, up: HeldReserve, down: HeldReserve) -> Deployment:
    case, stage = task.case, plan.stage.program.in_each_scenario(*task.scenarios.shape)
    outages = np.array(task.scenarios.outages, dtype=object)[:, None]
    works = {asset.name: outages != asset.name for asset in case.assets}
    operations: dict[str, Operation] = {}
    spare_up: dict[str | None, list[Expr]] = defaultdict(list)  # By the gas store that it depends on.
    spare_down = []

    for source in case.renewables:
        output = stage.bounded(works[source.name] * task.conditions.available_mw[source.name])
        operations[source.name] = renewable.giving(source, output)
    for battery in case.batteries:
        operations[battery.name] = _follow_plan(battery, plan.operations[battery.name], works[battery.name])
    providers: tuple[Generator | Load, ...] = (*case.generators, *case.loads)
    for asset in providers:
        name = asset.name
        held_up, held_down = works[name] * up.held[name], works[name] * down.held[name]
        raised, lowered = stage.bounded(held_up), stage.bounded(held_down)
        spare_down.append(held_down - lowered)
        if isinstance(asset, Generator):
            output = works[name] * plan.operations[name].power + raised - lowered
            operations[name] = _run(stage, plant, asset, output, works[name])
            spare_up[asset.gas_store].append(held_up - raised)
        else:
            operations[name] = _serve(stage, task, asset, raised, lowered, works[name])
            spare_up[None].append(_load_backing(stage, operations[name], held_up - raised, up.sold))

    dispatch = plant.connect(stage, task.scenarios, operations)
    for store, quantities in dispatch.gas_stores.items():
        fuelled = stage.bounded(total(spare_up.pop(store, ())))
        stage.require(plant.step_h * fuelled <= quantities["level_mwh"])
        spare_up[None].append(fuelled)
    shed = total(operations[customer.name].quantities["shed_mw"] for customer in case.loads)
    return Deployment(dispatch, total(spare_up[None]), total(spare_down), shed)


def _follow_plan(battery: Battery, planned: Operation, works: Bools) -> Operation:
    """Its wear is paid on the plan, failed or not."""
    quantities = {field: works * quantity for field, quantity in planned.quantities.items()}
    quantities["level_mwh"] += np.where(works, 0.0, battery.initial_mwh)
    return Operation("batteries", works * planned.power, planned.margin_per_h, quantities)


def _run(stage: Stage, plant: Plant, unit: Generator, output: Expr, works: Bools) -> Operation:
    commitment = plant.commitments[unit.name]
    generator.limit_ramps(stage, unit, commitment, output, plant.step_h, where=works)
    return generator.giving(stage, unit, output, works * commitment.running if plant.case.network else None)


def _serve(stage: Stage, task: Task, customer: Load, cut: Expr, extra: Expr, works: Bools) -> Operation:
    demand = works * task.conditions.demand_mw[customer.name]
    shed = stage.bounded(demand)
    stage.zero_or_at_least(customer.min_cut_mw, cut)
    billed = demand - cut - shed
    margin = task.scenarios.values(customer.tariff_per_mwh) * billed - customer.flex_cost_per_mwh * (
        cut + extra
    )
    quantities = {"demand_mw": demand, "cut_mw": cut, "shed_mw": shed, "extra_mw": extra}
    return load.drawing(customer, billed + extra, margin, quantities)


def _load_backing(stage: Stage, served: Operation, undeployed: Expr, sold: Expr) -> Expr:
    """A load backs no more than the demand that it has left, which cannot be negative."""
    backing = stage.bounded(undeployed * (stage.highest(sold) > 0))
    quantities = served.quantities
    stage.require(backing + quantities["cut_mw"] + quantities["shed_mw"] <= quantities["demand_mw"])
    return backing

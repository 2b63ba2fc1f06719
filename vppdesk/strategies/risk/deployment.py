"""In each scenario: the assets move within the reserve that they hold, unless they have failed."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.model import Recourse, Scene
from vppdesk.solver.model.expression import ZERO, Expr, total
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.risk.reserve import HeldReserve


@dataclass(frozen=True, eq=False)
class Deployment:
    dispatch: DispatchModel
    backing_up: Expr
    """The held reserve that is still undeployed and could be delivered."""
    backing_down: Expr
    unserved: Expr


def deploy(task: Task, plan: DispatchModel, up: HeldReserve, down: HeldReserve) -> Deployment:
    stage = plan.stage.program.in_each_scenario(*task.scenarios.shape)
    scene = Scene(conditions=task.conditions, commitments=plan.scene.commitments, may_cut=task.fixed.may_cut)
    outages = np.array(task.scenarios.outages, dtype=object)[:, None]
    spare_up: dict[str | None, list[Expr]] = defaultdict(list)  # By the store that has to fuel it.
    spare_down = []
    for model in task.conditions.models:
        name, works = model.name, outages != model.name
        recourse = Recourse(
            planned=plan.scene.operations[name],
            works=works,
            held_up=works * up.held.get(name, ZERO),
            held_down=works * down.held.get(name, ZERO),
            backs_sale=stage.highest(up.sold) > 0,
        )
        deployed = model.deploy(stage.of(name), scene, recourse)
        scene.operations[name] = deployed.operation
        spare_up[deployed.fuel_store].append(deployed.spare_up)
        spare_down.append(deployed.spare_down)

    backing_up = spare_up.pop(None, [])
    for store, spare in spare_up.items():
        assert store is not None
        backing_up.append(fuelled := stage.of(store).bounded("backing", total(spare)))
        level = scene.operations[store].quantities["level_mwh"]
        stage.of(store).require("fuel_for_backing", plan.step_h * fuelled <= level)
    unserved = total(operation.unserved for operation in scene.operations.values())
    return Deployment(DispatchModel.connect(stage, scene), total(backing_up), total(spare_down), unserved)

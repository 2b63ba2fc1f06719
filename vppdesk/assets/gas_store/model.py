"""Fuel that generators share, in electric terms.

level_t = level_{t−1} + Δ·(inflow_t − Σ output_t − flare_t),  0 ≤ flare ≤ inflow
0 ≤ level_t ≤ capacity, and the day ends at or above final_mwh
"""

from typing import final

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.gas_store.spec import GasStore
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Backing, Deployed, Direction, Operation
from vppdesk.core.amounts import figure
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.program import Stage


@final
class GasStoreModel(AssetModel[GasStore], of=GasStore):
    def power_range(self, conditions: Conditions) -> tuple[float, float]:
        return 0.0, 0.0

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        store, inflow = self.asset, scene.values(self.asset.inflow_mw)
        flare, level = (
            stage.variable("flare", upper=inflow),
            stage.variable("level", upper=store.capacity_mwh),
        )
        due = level.previous(store.initial_mwh) + self.step_h * (inflow + scene.fed_into(self.name) - flare)
        stage.require("balance", level == due, Limit("supply", self.name, self._lacks_gas))
        stage.whole_day.require("end_level", level[..., -1:] >= store.target_mwh)
        return Operation(quantities={"level_mwh": level, "flare_mw": flare})

    def backing(self, scene: Scene, direction: Direction) -> Backing | None:
        level = scene.operations[self.name].quantities["level_mwh"]
        return Backing(scene.values(self.asset.initial_mwh)[:, :1], level) if direction == "up" else None

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        return Deployed(self.operate(stage, scene))

    def _lacks_gas(self, miss: Miss) -> Cause:
        message = (
            f"{self.name} does not have the gas for its generators and its end level: {figure(miss.amount)} "
            "MWh short."
        )
        remedy = "Lower its end level, raise its inflow, or let its generators stop."
        return Cause(message, remedy, (*self.place, "final_mwh"))

"""Heat demand, with its store and its boiler.

level_t = kept·level_{t−1} + Δ·(Σ heat given_t + boiler_t − dump_t − demand_t)
0 ≤ level_t ≤ capacity, and the day ends at or above final_mwh
margin = −boiler cost·boiler
"""

from typing import final

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.heat_network.spec import HeatNetwork
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Operation
from vppdesk.core.amounts import figure
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.program import Stage


@final
class HeatNetworkModel(AssetModel[HeatNetwork], of=HeatNetwork):
    def power_range(self, conditions: Conditions) -> tuple[float, float]:
        return 0.0, 0.0

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        return self._balanced(stage, scene, may_fail=False)

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        """Heat that is not delivered, or is dumped without leave, counts as lost load."""
        return Deployed(self._balanced(stage, scene, may_fail=True))

    def _balanced(self, stage: Stage, scene: Scene, may_fail: bool) -> Operation:
        network, step_h = self.asset, self.step_h
        given, demand, whole_store = (
            scene.fed_into(self.name),
            scene.values(network.demand_mw),
            network.capacity_mwh / step_h,
        )
        level, boiler = (
            stage.variable("level", upper=network.capacity_mwh),
            stage.variable("boiler", upper=network.boiler_mw),
        )
        dump = stage.variable(
            "dump", upper=(stage.highest(given + boiler) + whole_store) * (network.may_dump or may_fail)
        )
        unserved = stage.variable("unserved", upper=(demand + whole_store) * may_fail)
        idle = (1 - network.loss_per_day) ** (step_h / 24) * level.previous(network.initial_mwh)
        due = idle + step_h * (given + boiler + unserved - dump - demand)
        stage.require("balance", due == level, Limit("supply", self.name, self._out_of_balance))
        stage.whole_day.require("end_level", level[..., -1:] >= network.target_mwh)
        return Operation(
            quantities={"level_mwh": level, "boiler_mw": boiler, "dump_mw": dump, "unserved_mw": unserved},
            margin_per_h=-scene.values(network.boiler_cost_per_mwh) * boiler,
            unserved=unserved + (not network.may_dump) * dump,
        )

    def _out_of_balance(self, miss: Miss) -> Cause:
        if miss.is_over:
            message = (
                f"{self.name} gets {figure(miss.amount)} MWh more heat than it can use or store, {miss.when}."
            )
            return Cause(message, "Let it dump heat, or let its generators stop.", (*self.place, "may_dump"))
        message = (
            f"{self.name} cannot meet its heat demand and its end level: {figure(miss.amount)} MWh short, "
            f"{miss.when}."
        )
        return Cause(message, "Give it a larger boiler, or lower its end level.", (*self.place, "boiler_mw"))

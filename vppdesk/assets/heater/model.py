"""Heat pumps and electric boilers.

0 ≤ draw ≤ availability·max_mw        heat = cop·draw
"""

from dataclasses import replace
from typing import final

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.heater.spec import Heater
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Flow, Operation
from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Stage


@final
class HeaterModel(AssetModel[Heater], of=Heater):
    fixed_by_plan = ("availability",)

    def power_range(self, conditions: Conditions) -> tuple[Floats, float]:
        return -self.asset.max_mw * conditions.scenarios.values(self.asset.availability), 0.0

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        least, _ = self.power_range(scene.conditions)
        draw = stage.variable("draw", upper=-least)
        return replace(self._heating(scene, draw), flows=(Flow(-draw, least, 0.0),))

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        return Deployed(self._heating(scene, recourse.as_planned()["draw_mw"]))

    def _heating(self, scene: Scene, draw: Expr) -> Operation:
        heat = scene.values(self.asset.cop) * draw
        return Operation(quantities={"draw_mw": draw}, power=-draw, feeds={self.asset.heat_network: heat})

"""Work that takes a set energy, at any of its open hours.

min_mw·running ≤ draw ≤ max_mw·running        Σ Δ·draw = energy_mwh
"""

from collections.abc import Sequence
from typing import final

import numpy as np

from vppdesk.assets.commitment import Commitment
from vppdesk.assets.conditions import Conditions
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Flow, Operation
from vppdesk.assets.shiftable_load.spec import ShiftableLoad
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.program import Stage


@final
class ShiftableLoadModel(AssetModel[ShiftableLoad], of=ShiftableLoad):
    fixed_by_plan = ("max_mw",)

    def power_range(self, conditions: Conditions) -> tuple[Floats, float]:
        return -conditions.scenarios.values(self.asset.max_mw), 0.0

    def commit(self, stage: Stage, days: Sequence[Scenarios], given: Bools | None) -> Commitment:
        load = self.asset
        most_mw = np.concatenate([scenarios.values(load.max_mw) for scenarios in days]).max(axis=0)
        can_run = (most_mw > 0) & (most_mw >= load.min_mw)
        commitment = Commitment.of(stage, can_run, False, given if load.min_mw else can_run)
        if load.min_mw:  # With no minimum power, on and off are the same.
            commitment.run_at_least(stage, self.day.periods_in(load.min_up_h))
        return commitment

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        load, running = self.asset, scene.commitments[self.name].running
        least, most = load.min_mw * running, scene.values(load.max_mw) * running
        draw = stage.bounded("draw", most)
        stage.require("least_draw", draw >= least)
        energy = self.step_h * draw.sum()[..., None]
        stage.whole_day.require(
            "energy", energy == load.energy_mwh, Limit("supply", self.name, self._does_not_fit)
        )
        return Operation(quantities={"draw_mw": draw}, power=-draw, flows=(Flow(-draw, -most, -least),))

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        quantities = recourse.as_planned()
        return Deployed(Operation(quantities=quantities, power=-quantities["draw_mw"]))

    def _does_not_fit(self, miss: Miss) -> Cause:
        message = (
            f"{self.name} cannot take exactly {figure(self.asset.energy_mwh)} MWh within its hours, its "
            f"minimum power and run, and the plant's other limits: it misses by {figure(miss.amount)} MWh."
        )
        return Cause(
            message, "Change its energy by that much, or open more hours.", (*self.place, "energy_mwh")
        )

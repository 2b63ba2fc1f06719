"""Electricity storage, with power measured on the grid side.

level_t = kept·level_{t−1} + Δ·(η_c·charge_t − discharge_t / η_d − use_t)
lowest_t ≤ level_t ≤ highest_t, and the day ends at the target; with an end value, at or above it
charge_t·discharge_t = 0        Σ Δ·discharge / η_d ≤ cycles·capacity
margin = end value·(end − start) − Σ Δ·wear·(charge + discharge)
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Self, final

import numpy as np

from vppdesk.assets.battery.levels import LevelRange, unreachable_levels
from vppdesk.assets.battery.spec import Battery
from vppdesk.assets.conditions import Conditions
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Backing, Deployed, Direction, Flow, Headroom, Operation
from vppdesk.core.amounts import at_least, figure
from vppdesk.core.arrays import Floats
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Stage


@final
class BatteryModel(AssetModel[Battery], of=Battery):
    fixed_by_plan = ("availability", "min_mwh", "max_mwh", "use_mw")

    def power_range(self, conditions: Conditions) -> tuple[Floats, Floats]:
        availability = conditions.scenarios.values(self.asset.availability)
        return -self.asset.charge_mw * availability, self.asset.discharge_mw * availability

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        battery, step_h = self.asset, self.step_h
        (least, most), allowed = self.power_range(scene.conditions), LevelRange.of(battery, scene.conditions)
        charge, discharge = stage.variable("charge", upper=-least), stage.variable("discharge", upper=most)
        level = stage.variable("level", allowed.lowest, upper=allowed.highest)

        # Without this, it would burn energy at negative prices by doing both at once.
        is_charging = stage.binary("is_charging", (most == 0) & (least < 0), least < 0)
        stage.require("only_charging", charge <= -least * is_charging)
        stage.require("only_discharging", discharge <= most * (1 - is_charging))

        before, use = level.previous(battery.initial_mwh), scene.values(battery.use_mw)
        idle = battery.kept_share(self.day) * before - step_h * use
        stored, drawn = (
            step_h * battery.charge_efficiency * charge,
            step_h / battery.discharge_efficiency * discharge,
        )
        stage.require(
            "balance", level == idle + stored - drawn, Limit("supply", self.name, self._lacks_energy)
        )
        # These follow from doing one at a time, and keep a relaxation from burning energy when full or empty.
        waste_pays = (scene.values(self.case.market.price) < 0) & (not stage.program.is_elastic)
        stage.require(
            "room", idle + stored <= np.maximum(allowed.highest, stage.highest(idle)), where=waste_pays
        )
        stage.require(
            "stock", idle - drawn >= np.minimum(allowed.lowest, stage.lowest(idle)), where=waste_pays
        )
        if battery.cycles_per_day is not None:
            within = drawn.sum()[..., None] <= battery.cycles_per_day * battery.capacity_mwh
            stage.whole_day.require(
                "cycles", within, Limit("operating_rule", self.name, self._too_few_cycles)
            )
        self._end_the_day(stage.whole_day, scene, level[..., -1:])

        margin = -battery.wear_per_mwh * (charge + discharge)
        if battery.end_value_per_mwh:
            is_last = np.arange(self.day.periods) == self.day.periods - 1
            margin += battery.end_value_per_mwh / step_h * is_last * (level - battery.initial_mwh)
        floor = np.minimum(allowed.lowest[:, :1], battery.initial_mwh)
        return Operation(
            quantities={"charge_mw": charge, "discharge_mw": discharge, "level_mwh": level},
            power=discharge - charge,
            margin_per_h=margin,
            flows=(Flow(discharge, 0.0, most), Flow(-charge, least, 0.0)),
            deliverable_mwh=battery.discharge_efficiency * (before - np.c_[floor, allowed.lowest[:, :-1]]),
        )

    def headroom(self, stage: Stage, operation: Operation, direction: Direction) -> Headroom:
        return replace(super().headroom(stage, operation, direction), store=self.name)

    def backing(self, scene: Scene, direction: Direction) -> Backing:
        battery, allowed = self.asset, LevelRange.of(self.asset, scene.conditions)
        limit, per_mwh = (
            (allowed.lowest, battery.discharge_efficiency)
            if direction == "up"
            else (allowed.highest, -1 / battery.charge_efficiency)
        )
        level = scene.operations[self.name].quantities["level_mwh"]
        return Backing(per_mwh * (battery.initial_mwh - limit[:, :1]), per_mwh * (level - limit))

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        """It follows its plan, on which its wear and end value count, failed or not."""
        quantities, planned = recourse.as_planned(), recourse.planned
        quantities["level_mwh"] += np.where(recourse.works, 0.0, self.asset.initial_mwh)
        return Deployed(
            Operation(
                quantities=quantities, power=recourse.works * planned.power, margin_per_h=planned.margin_per_h
            )
        )

    @classmethod
    def limit_together(cls, stage: Stage, scene: Scene, models: Sequence[Self]) -> None:
        if green := [model for model in models if not model.asset.grid_charging]:
            charge = total(scene.operations[model.name].quantities["charge_mw"] for model in green)
            renewable = total(own.renewable for own in scene.operations.values())
            stage.require(
                "green_charging", charge <= renewable, Limit("operating_rule", "", green[0]._needs_the_grid)
            )

    def evident_causes(self, conditions: Conditions) -> Iterator[Cause]:
        return unreachable_levels(self.asset, conditions, self.place)

    def _end_the_day(self, stage: Stage, scene: Scene, level: Expr) -> None:
        battery, relaxation = self.asset, scene.end_relaxation
        target, leeway = (
            battery.end_mwh(scene.conditions.scenarios)[:, None],
            (relaxation or 0.0) * battery.capacity_mwh,
        )

        def missed(miss: Miss) -> Cause:
            by = f"{figure(miss.amount)} MWh"
            if relaxation is None:
                message = (
                    f"{self.name} cannot end the day at {figure(target.max())} MWh within the plant's other "
                    f"limits: it misses by {by}."
                )
                return Cause(message, "Move its end level by that much.", (*self.place, "final_mwh"))
            return Cause(
                f"If every offer is called, {self.name} misses its end level by {by} too much.",
                "An end level leeway (end_relaxation) of "
                f"{at_least(relaxation + miss.amount / battery.capacity_mwh)} would do.",
                ("strategies", self.case.strategy, "end_relaxation"),
            )

        highest = target + leeway if battery.end_value_per_mwh is None else np.inf
        limit = Limit("end_level" if relaxation is None else "activated_end_level", self.name, missed)
        stage.require("end_level", level.between(target - leeway, highest), limit)

    def _lacks_energy(self, miss: Miss) -> Cause:
        message = (
            f"{self.name} cannot keep to its levels within the plant's other limits: it is "
            f"{figure(miss.amount)} MWh off, {miss.when}."
        )
        return Cause(message, "Widen its levels, or lower its own use.", (*self.place, "min_mwh"))

    def _too_few_cycles(self, miss: Miss) -> Cause:
        needed = (self.asset.cycles_per_day or 0.0) + miss.amount / self.asset.capacity_mwh
        message = f"{self.name} has to give {figure(miss.amount)} MWh more than its cycles allow."
        return Cause(message, f"{at_least(needed)} cycles would do.", (*self.place, "cycles_per_day"))

    def _needs_the_grid(self, miss: Miss) -> Cause:
        message = (
            f"The renewables give up to {figure(miss.amount)} MW too little for the batteries that charge "
            f"only from them, {miss.when}."
        )
        return Cause(
            message,
            "Lower their end levels, or let them charge from the grid.",
            (*self.place, "grid_charging"),
        )

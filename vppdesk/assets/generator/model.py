"""Units that are started and stopped. Less availability overrides their other rules.

min_mw·running ≤ output ≤ availability·max_mw·running
|output_t − output_{t−1}| ≤ ramp·Δ, or max(ramp·Δ, min_mw) on starting and stopping
Σ starts ≤ max_starts
margin = (subsidy − cost)·output
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.assets.commitment import Commitment
from vppdesk.assets.conditions import Conditions
from vppdesk.assets.generator.spec import Generator
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Direction, Flow, Headroom, Holding, Operation
from vppdesk.assets.subsidy.model import subsidy_per_mwh
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Stage


@final
class GeneratorModel(AssetModel[Generator], of=Generator):
    def power_range(self, conditions: Conditions) -> tuple[float, Floats]:
        return 0.0, self._most_mw(conditions.scenarios)

    def commit(self, stage: Stage, days: Sequence[Scenarios], given: Bools | None) -> Commitment:
        unit, day = self.asset, self.day
        most_mw = np.concatenate([self._most_mw(scenarios) for scenarios in days]).min(axis=0)
        can_run, was_running = (most_mw > 0) & (most_mw >= unit.min_mw * (1 - 1e-9)), unit.initial_mw > 0
        commitment = Commitment.of(stage, can_run, was_running, can_run if unit.must_run else given)
        running, start, stop = commitment.running, commitment.start, commitment.stop
        if not unit.must_run:
            commitment.run_at_least(stage, day.periods_in(unit.min_up_h), ~can_run)
            commitment.rest_at_least(stage, day.periods_in(unit.min_down_h))
            if unit.initial_state_h is not None:
                left = day.periods_in(
                    (unit.min_up_h if was_running else unit.min_down_h) - unit.initial_state_h
                )
                is_bound = (np.arange(day.periods) < left) & (
                    np.logical_and.accumulate(can_run) | (not was_running)
                )
                stage.require("carried_over", running == was_running, where=is_bound)
            if unit.max_starts is not None:
                limit = Limit("operating_rule", self.name, self._too_few_starts)
                stage.whole_day.require("most_starts", start.sum()[None] <= unit.max_starts, limit)
        cost = (
            unit.no_load_per_h * day.step_h * running + unit.startup_cost * start + unit.shutdown_cost * stop
        )
        return replace(commitment, cost=cost.sum())

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        running = scene.commitments[self.name].running
        least, most = self.asset.min_mw * running, self._most_mw(scene.conditions.scenarios) * running
        output = stage.bounded("output", most)
        stage.require("least_output", output >= least)
        return replace(self._giving(stage, scene, output), flows=(Flow(output, least, most),))

    def headroom(self, stage: Stage, operation: Operation, direction: Direction) -> Headroom:
        unit, (flow,) = self.asset, operation.flows
        return Headroom((flow.room(direction),), unit.ramp_per_h(direction), unit.gas_store)

    def hold(
        self, stage: Stage, planned: Operation, direction: Direction, within_h: float, taken: Expr
    ) -> Holding:
        unit, (flow,) = self.asset, planned.flows
        ramp, span = unit.ramp_per_h(direction), unit.max_mw - unit.min_mw
        held = stage.variable("held", upper=min(ramp * within_h, span) if math.isfinite(ramp) else span)
        stage.require("headroom", held + taken <= flow.room(direction))
        return Holding(held, unit.reserve_up_cost if direction == "up" else unit.reserve_down_cost)

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        unit, works = self.asset, recourse.works
        raised, lowered = (
            stage.bounded("raised", recourse.held_up),
            stage.bounded("lowered", recourse.held_down),
        )
        output = works * recourse.planned.power + raised - lowered
        spare_up, most_mw = recourse.held_up - raised, self._most_mw(scene.conditions.scenarios)
        if isinstance(unit.availability, str):  # The scenario may leave less than the plan had.
            spare_up = stage.bounded("spare", spare_up)
            stage.require("available", output + spare_up <= most_mw)
        giving = self._giving(stage, scene, output, works)
        margin = giving.margin_per_h - unit.deploy_up_cost * raised - unit.deploy_down_cost * lowered
        return Deployed(
            replace(giving, margin_per_h=margin), spare_up, recourse.held_down - lowered, unit.gas_store
        )

    def _most_mw(self, scenarios: Scenarios) -> Floats:
        return self.asset.max_mw * scenarios.values(self.asset.availability)

    def _giving(self, stage: Stage, scene: Scene, output: Expr, works: Bools | bool = True) -> Operation:
        unit, quantities, reactive = self.asset, {"output_mw": output}, ZERO
        self._limit_ramps(stage, scene, output, works)
        if self.case.network:
            quantities["reactive_mvar"] = reactive = stage.variable(
                "reactive", -unit.max_mvar, upper=unit.max_mvar
            )
            most = scene.commitments[self.name].running * works * unit.max_mvar
            stage.require("reactive_given", reactive <= most)
            stage.require("reactive_taken", -reactive <= most)
        earned = subsidy_per_mwh(unit, self.case, scene.conditions.scenarios) - scene.values(
            unit.cost_per_mwh
        )
        return Operation(
            quantities=quantities,
            power=output,
            margin_per_h=earned * output,
            reactive_mvar=reactive,
            feeds={unit.gas_store: -output, unit.heat_network: unit.heat_per_mwh * output},
        )

    def _limit_ramps(self, stage: Stage, scene: Scene, output: Expr, works: Bools | bool) -> None:
        unit, commitment = self.asset, scene.commitments[self.name]
        is_kept = np.diff(scene.values(unit.availability), prepend=1.0) >= 0
        # A start output outside its range has to be able to reach it.
        outside_mw = max(unit.min_mw - unit.initial_mw, unit.initial_mw - unit.max_mw) * (unit.initial_mw > 0)
        rise = output - output.previous(unit.initial_mw)
        ways: tuple[tuple[Direction, Expr, Expr, Bools | bool], ...] = (
            ("up", rise, commitment.start, works),
            ("down", -rise, commitment.stop, works & is_kept),
        )
        for direction, move, switch, binds in ways:
            if (ramp := unit.ramp_per_h(direction) * self.step_h) < max(unit.max_mw, unit.initial_mw):
                step = np.r_[max(ramp, outside_mw), np.full(self.day.periods - 1, ramp)]
                most = step * (commitment.running - commitment.start) + max(ramp, unit.min_mw) * switch
                stage.require(f"ramp_{direction}", move <= most, where=binds)

    def _too_few_starts(self, miss: Miss) -> Cause:
        needed = (self.asset.max_starts or 0) + math.ceil(miss.amount - 1e-6)
        message = f"{self.name} may not start often enough for what the plant has to deliver."
        return Cause(message, f"Raise its most starts to {needed}.", (*self.place, "max_starts"))

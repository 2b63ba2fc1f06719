"""Units that are started and stopped. The commitment is decided once, for all scenarios.

start_t − stop_t = running_t − running_{t−1}
Σ starts in the last min_up_h ≤ running_t        Σ stops in the last min_down_h ≤ 1 − running_t
min_mw·running ≤ output ≤ max_mw·running
|output_t − output_{t−1}| ≤ ramp·Δ, or max(ramp·Δ, min_mw) on starting and stopping
margin = −cost·output
"""

from dataclasses import dataclass, replace

import numpy as np

from vppdesk.assets.operation import Flow, Operation
from vppdesk.case import DeliveryDay
from vppdesk.case.assets import Generator
from vppdesk.core.arrays import Bools
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Stage


@dataclass(frozen=True, eq=False)
class Commitment:
    running: Expr
    start: Expr
    stop: Expr
    cost: Expr


def carried_over_periods(unit: Generator, day: DeliveryDay) -> int:
    """How long the minimum run or rest that began yesterday still binds."""
    if unit.initial_state_h is None:
        return 0
    return day.periods_in((unit.min_up_h if unit.initial_mw > 0 else unit.min_down_h) - unit.initial_state_h)


def commit(stage: Stage, unit: Generator, day: DeliveryDay, given: Bools | None = None) -> Commitment:
    was_running = unit.initial_mw > 0
    running = stage.binary(lower=unit.must_run) if given is None else Expr.of(given)
    start, stop = stage.share(), stage.share()
    stage.require(start - stop == running - running.previous(was_running))
    stage.require(start.window_sum(_last(day.periods_in(unit.min_up_h))) <= running)
    stage.require(stop.window_sum(_last(day.periods_in(unit.min_down_h))) <= 1 - running)
    stage.require(running == was_running, where=np.arange(day.periods) < carried_over_periods(unit, day))
    stage.require(running >= unit.must_run)

    cost = unit.no_load_per_h * day.step_h * running + unit.startup_cost * start + unit.shutdown_cost * stop
    return Commitment(running, start, stop, cost.sum())


def operate(
    stage: Stage, unit: Generator, commitment: Commitment, step_h: float, on_network: bool
) -> Operation:
    least, most = unit.min_mw * commitment.running, unit.max_mw * commitment.running
    output = stage.bounded(most)
    stage.require(output >= least)
    limit_ramps(stage, unit, commitment, output, step_h)
    operation = giving(stage, unit, output, commitment.running if on_network else None)
    return replace(operation, flows=(Flow(output, least, most),))


def limit_ramps(
    stage: Stage,
    unit: Generator,
    commitment: Commitment,
    output: Expr,
    step_h: float,
    where: Bools | bool = True,
) -> None:
    if unit.ramp_mw_per_h is None or (ramp := unit.ramp_mw_per_h * step_h) >= unit.max_mw:
        return
    jump = max(ramp, unit.min_mw)
    keeps_running = commitment.running - commitment.start
    rise = output - output.previous(unit.initial_mw)
    stage.require(rise <= ramp * keeps_running + jump * commitment.start, where=where)
    stage.require(-rise <= ramp * keeps_running + jump * commitment.stop, where=where)


def giving(stage: Stage, unit: Generator, output: Expr, running_on_network: Expr | None) -> Operation:
    quantities, reactive = {"output_mw": output}, ZERO
    if running_on_network is not None:
        quantities["reactive_mvar"] = reactive = stage.variable(-unit.max_mvar, upper=unit.max_mvar)
        stage.require(reactive <= unit.max_mvar * running_on_network)
        stage.require(-reactive <= unit.max_mvar * running_on_network)
    return Operation("generators", output, -unit.cost_per_mwh * output, quantities, reactive)


def _last(periods: int) -> range:
    return range(1 - max(periods, 1), 1)

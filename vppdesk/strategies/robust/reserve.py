"""The reserve R, chosen before nature picks: none, or blocks of a smallest size that fit the day."""

from dataclasses import dataclass

import numpy as np

from vppdesk.assets.plant import connection_range
from vppdesk.core.arrays import Floats
from vppdesk.market.contracts import contracted_mw
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Program
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.position import bid_volume
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule


@dataclass(frozen=True, eq=False)
class ReserveBlocks:
    mw: Expr
    is_held: Expr

    @staticmethod
    def given(mw: Floats, program: Program) -> "ReserveBlocks":
        return ReserveBlocks(Expr.of(mw), Expr.of(mw > 1e-7 * program.size_mw))


def choose_reserve(program: Program, task: Task, most_mw: Floats) -> ReserveBlocks:
    options, day = task.case.options(RobustOptions), task.case.delivery
    most_mw = most_mw.clip(0, connection_range(task.case)[1])
    if "reserve_mw" not in task.fixed.volumes:
        if kept := task.kept(RobustSchedule):
            return ReserveBlocks.given(kept.reserve_mw, program)
        if options.plan:
            return ReserveBlocks.given(contracted_mw(task.case, options.plan), program)

    stage = program.day_ahead(day.periods)
    mw = bid_volume(program, task, "reserve_mw", np.zeros(day.periods), most_mw)
    is_held = stage.binary(upper=stage.highest(mw) > 0)
    stage.require(mw <= stage.highest(mw) * is_held)
    if options.plan:
        return ReserveBlocks(mw, is_held)

    # Even with no smallest size, a block must not fall apart into shorter ones.
    stage.require(mw >= max(options.min_reserve_mw, 1e-4 * program.size_mw) * is_held)
    shortest, pause = (max(day.periods_in(hours), 1) for hours in (options.min_on_h, options.min_off_h))
    start, stop = stage.share(upper=np.arange(day.periods) + shortest <= day.periods), stage.share()
    stage.require(start - stop == is_held - is_held.previous(0))
    stage.require(start.window_sum(range(1 - shortest, 1)) <= is_held)
    stage.require(stop.window_sum(range(1 - pause, 1)) <= 1 - is_held)
    return ReserveBlocks(mw, is_held)

"""The reserve R, chosen before nature picks: none, or blocks of a smallest size that fit the day."""

from dataclasses import dataclass

import numpy as np

from vppdesk.assets.commitment import Commitment
from vppdesk.core.arrays import Floats
from vppdesk.market.contracts import contracted_mw
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Program
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.position import bid_volume, forecast_connection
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
    most_mw = most_mw.clip(0, forecast_connection(task.case)[1])
    if "reserve_mw" not in task.fixed.volumes:
        if kept := task.kept(RobustSchedule):
            return ReserveBlocks.given(kept.reserve_mw, program)
        if options.plan:
            return ReserveBlocks.given(contracted_mw(task.case, options.plan), program)

    stage = program.day_ahead(day.periods).of("reserve_block")
    mw = bid_volume(program, task, "reserve_mw", np.zeros(day.periods), most_mw)
    blocks = Commitment.of(stage, stage.highest(mw) > 0, False, None)
    stage.require("most", mw <= stage.highest(mw) * blocks.running)
    if not options.plan:
        # Even with no smallest size, a block must not fall apart into shorter ones.
        stage.require("least", mw >= max(options.min_reserve_mw, 1e-4 * program.size_mw) * blocks.running)
        shortest = day.periods_in(options.min_on_h)
        stage.require(
            "fits_the_day", blocks.start <= 0, where=np.arange(day.periods) + shortest > day.periods
        )
        blocks.run_at_least(stage, shortest)
        blocks.rest_at_least(stage, day.periods_in(options.min_off_h))
    return ReserveBlocks(mw, blocks.running)

"""The balancing offers: in each period, every asset moves up from its plan or every asset moves down."""

from dataclasses import dataclass

import numpy as np

from vppdesk.arrays import Bools, Floats
from vppdesk.assets.plant import DispatchModel, connection_range
from vppdesk.solver.expression import ZERO, Expr, total
from vppdesk.solver.program import Stage
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.trading import Imbalance


@dataclass(frozen=True, eq=False)
class Offers:
    stage: Stage
    up: Expr
    down: Expr
    goes_up: Expr

    @staticmethod
    def none(stage: Stage) -> "Offers":
        nothing = ZERO.broadcast(stage.shape)
        return Offers(stage, nothing, nothing, nothing)

    @staticmethod
    def between(task: Task, plan: DispatchModel, activated: DispatchModel, must_go_up: Bools) -> "Offers":
        stage, ups, downs = plan.stage, [], []
        goes_up = stage.binary(lower=must_go_up)

        def split(move: Expr, span: Floats) -> tuple[Expr, Expr]:
            up, down = stage.bounded(span * goes_up), stage.bounded(span * (1 - goes_up))
            stage.require(move == up - down)
            ups.append(up)
            downs.append(down)
            return up, down

        for name, planned in plan.operations.items():
            called = activated.operations[name]
            if task.plain:
                split(
                    called.power - planned.power, stage.highest(planned.power) - stage.lowest(planned.power)
                )
                continue
            # Each flow moves only within the room that its plan leaves it. Half up and half down, the
            # relaxation could otherwise earn both premiums on one and the same megawatt.
            for before, after in zip(planned.flows, called.flows, strict=True):
                span = stage.highest(before.power) - stage.lowest(before.power)
                up, down = split(after.power - before.power, span)
                stage.require(before.power + up <= before.most, where=~must_go_up & (span > 0))
                stage.require(before.power - down >= before.least, where=~must_go_up & (span > 0))
        return Offers(stage, total(ups).broadcast(stage.shape), total(downs).broadcast(stage.shape), goes_up)

    def limit_by_position(self, task: Task, position: Expr, imbalance: Imbalance) -> None:
        """U ≤ (most − x)·goes_up and W ≤ (x − least)·(1 − goes_up), by McCormick's envelopes.

        They change no optimum, and the narrower the position's range, the more they tighten the bound.
        """
        stage, goes_up, goes_down = self.stage, self.goes_up, 1 - self.goes_up
        least, most = (
            np.clip(mw, *connection_range(task.case)) for mw in task.conditions.export_range(task.case)
        )
        low, high = stage.lowest(position), stage.highest(position)
        up, down, undecided = (
            self.up - imbalance.shortfall,
            self.down - imbalance.surplus,
            stage.lowest(goes_up) < 1,
        )
        stage.require(up <= (most - low) * goes_up, where=undecided)
        stage.require(down <= (high - least) * goes_down, where=undecided)
        stage.require(up <= most * goes_up - position + high * goes_down, where=undecided & (low < high))
        stage.require(down <= position - least * goes_down - low * goes_up, where=undecided & (low < high))

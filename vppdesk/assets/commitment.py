"""On or off, decided once for all scenarios.

start_t − stop_t = running_t − running_{t−1}
Σ starts in the last min_up periods ≤ running_t        Σ stops in the last min_down periods ≤ 1 − running_t
"""

from dataclasses import dataclass

import numpy as np

from vppdesk.core.arrays import Bools
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Stage


@dataclass(frozen=True, eq=False)
class Commitment:
    running: Expr
    start: Expr
    stop: Expr
    cost: Expr = ZERO

    @staticmethod
    def of(stage: Stage, can_run: Bools, was_running: bool, given: Bools | None) -> "Commitment":
        """What is `given` is kept as far as it can run."""
        if given is not None:
            running = given & can_run
            change = np.diff(running, prepend=float(was_running))
            return Commitment(Expr.of(running), Expr.of(change > 0), Expr.of(change < 0))
        is_on, start, stop = stage.binary("running", upper=can_run), stage.share("start"), stage.share("stop")
        stage.require("switching", start - stop == is_on - is_on.previous(was_running))
        return Commitment(is_on, start, stop)

    def run_at_least(self, stage: Stage, periods: int, outage: Bools | bool = False) -> None:
        """An `outage` ends a run as the day's end does."""
        now = np.arange(stage.shape[-1])[:, None]
        earlier = now - np.arange(min(max(periods, 1), len(now)))
        outages = np.cumsum(np.broadcast_to(outage, len(now)))
        binds = (earlier >= 0) & (outages[earlier.clip(0)] == outages[now])
        stage.require("minimum_run", (self.start[earlier.clip(0)] * binds).sum() <= self.running)

    def rest_at_least(self, stage: Stage, periods: int) -> None:
        stage.require("minimum_rest", self.stop.window_sum(range(1 - max(periods, 1), 1)) <= 1 - self.running)

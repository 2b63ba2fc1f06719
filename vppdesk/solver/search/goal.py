"""What a search is asked to reach, and the record of how far it has come."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import CalledOff
from vppdesk.schedule.result import DEFAULT_GAP, Status
from vppdesk.solver.model.two_stage import TwoStage


def _ignore(*_: object) -> None:
    return


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Everything here is in the case's own units."""

    gap: float = DEFAULT_GAP
    turnover: Callable[[Floats], float] = lambda _: 0.0
    until_proven: bool = False
    """Otherwise the search also ends once its solution has stopped improving."""
    is_rough: bool = False
    """A good solution soon matters more than the gap."""
    is_plain: bool = False
    """Hand the model to python-mip as it is written."""
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    threads: int = field(default_factory=lambda: os.cpu_count() or 1)
    should_stop: Callable[[], bool] = lambda: False
    on_progress: Callable[[str, float | None, float | None], None] = _ignore
    """Gets the stage, the best objective and the bound."""
    on_solution: Callable[["Outcome"], None] = _ignore

    @property
    def is_called_off(self) -> bool:
        return self.should_stop() or time.monotonic() >= self.deadline

    def silent(self) -> "Goal":
        """For a side search, whose figures would mislead."""
        return replace(self, on_progress=_ignore, on_solution=_ignore)


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    values: Floats | None = None
    objective: float = -math.inf
    bound: float = math.inf


class Search:
    """The best solution and the best bound so far, in the problem's scaled units."""

    def __init__(self, problem: TwoStage, goal: Goal) -> None:
        self.problem, self.goal = problem, goal
        self.values: Floats | None = None
        self.best, self.bound = -math.inf, math.inf
        self._stage = ""
        self._reported_bound = math.inf
        """CBC announces its bounds long before it hands one over."""

    def tolerance_at(self, values: Floats, objective: float) -> float:
        problem = self.problem
        turnover = self.goal.turnover(values[: problem.columns] * problem.unit) / problem.money_unit
        return max(self.goal.gap * max(abs(objective), turnover), 1e-9 * abs(objective), 1e-5)

    @property
    def tolerance(self) -> float:
        return 0.0 if self.values is None else self.tolerance_at(self.values, self.best)

    @property
    def aim(self) -> float:
        """A tenth of the gap on the objective alone, which is usually to be had for little more."""
        return 0.0 if self.values is None else max(self.goal.gap * abs(self.best) / 10, self.tolerance / 100)

    @property
    def is_infeasible(self) -> bool:
        return self.bound == -math.inf

    @property
    def is_closed(self) -> bool:
        return self.is_infeasible or self.bound - self.best <= self.tolerance

    def enter(self, stage: str) -> None:
        self._stage = stage
        self.report()
        self.check_time()

    def check_time(self) -> None:
        if self.goal.is_called_off:
            raise CalledOff

    def report(self, best: float = -math.inf, bound: float = math.inf) -> None:
        self._reported_bound = min(self._reported_bound, bound, self.bound)
        figures = (max(best, self.best), self._reported_bound)
        self.goal.on_progress(
            self._stage, *(v * self.problem.money_unit if np.isfinite(v) else None for v in figures)
        )

    def offer(self, values: Floats) -> bool:
        """Keep a solution if it is the best so far and keeps every limit. Returns whether it keeps them."""
        values = values[: self.problem.columns]
        if self.problem.add_breached_limits(values) is not None or not self.problem.limits.admits(values):
            return False
        if (objective := self.problem.objective(values)) >= self.best - 1e-12 * abs(objective):
            self.values, self.best = values, objective
            if self.bound == math.inf:
                self.bound = self.problem.most_objective()
            self.report()
            self.goal.on_solution(self.outcome())
        return True

    def exchange(self, values: Floats) -> None:
        """Take a solution that is as good as the best, but for rounding errors, in its place."""
        problem, values = self.problem, values[: self.problem.columns]
        if problem.add_breached_limits(values) is None and problem.limits.admits(values):
            objective = problem.objective(values)
            if objective >= self.best - max(1e-9 * abs(objective), 1e-6):
                self.values, self.best = values, objective

    def prove(self, bound: float) -> None:
        """Record that no solution is better than this. A bound that a known solution refutes is no bound."""
        if bound < self.bound and bound >= self.best - max(self.tolerance, 1e-6 * abs(self.best)):
            self.bound = bound
            self.report()

    def outcome(self) -> Outcome:
        money = self.problem.money_unit
        if self.values is None:
            return (
                Outcome("infeasible")
                if self.is_infeasible
                else Outcome("no-solution", bound=self.bound * money)
            )
        values = self.problem.limits.tidied(self.values)
        status: Status = "optimal" if self.is_closed else "feasible"
        return Outcome(
            status, values * self.problem.unit, self.best * money, max(self.bound, self.best) * money
        )

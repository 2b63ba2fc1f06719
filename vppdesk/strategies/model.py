"""What the solve needs to know of a strategy."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from vppdesk.case import Case
from vppdesk.core.roles import Role
from vppdesk.schedule.result import Status
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal, Outcome
from vppdesk.solver.search.whole import solve_plain
from vppdesk.strategies.formulation import Formulate, Formulation, Task


@dataclass(frozen=True, eq=False)
class Solved:
    status: Status
    schedule: Schedule | None
    bound: float
    formulate: Formulate | None = None
    """The formulation that the search came to, where that is not the strategy's ordinary one."""


OnSchedule: TypeAlias = Callable[[Solved], None] | None
"""Hears of each better schedule along the way."""


def solve_formulation(formulation: Formulation, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
    def solved(outcome: Outcome) -> Solved:
        schedule = None if outcome.values is None else formulation.read(outcome.values)
        return Solved(outcome.status, schedule, outcome.bound)

    goal = replace(goal, turnover=formulation.turnover)
    if on_schedule:
        goal = replace(goal, on_solution=lambda outcome: on_schedule(solved(outcome)))
    own = None if goal.is_rough else formulation.method
    method = partial(solve_plain, named=formulation.named) if goal.is_plain else own
    return solved(optimise(formulation.problem, goal, method))


class StrategyModel(Role, module="{package}.model"):
    @abstractmethod
    def formulate(self, task: Task) -> Formulation: ...

    def solve(self, task: Task, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
        return solve_formulation(self.formulate(task), goal, on_schedule)

    def final_formulation(self, task: Task, goal: Goal) -> Formulation:
        """The one whose optimum is that of `solve`."""
        return self.formulate(task)

    def warnings(self, task: Task) -> list[str]:
        return []


def model_of(case: Case) -> StrategyModel:
    return StrategyModel.of(type(case.strategy_options))()

"""What the solve needs to know of a strategy."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from vppdesk.case import Case
from vppdesk.scenarios import Scenarios, scenarios_for
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.result import Status
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal, Outcome
from vppdesk.strategies.formulation import Formulation, Task


@dataclass(frozen=True, eq=False)
class Solved:
    status: Status
    schedule: Schedule | None
    bound: float
    refuted: Callable[[Task], Formulation] | None = None
    """The formulation that has no solution, where that is not the strategy's ordinary one."""


OnSchedule: TypeAlias = Callable[[Solved], None] | None
"""Hears of each better schedule along the way."""


def solve_formulation(formulation: Formulation, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
    def solved(outcome: Outcome) -> Solved:
        schedule = None if outcome.values is None else formulation.read(outcome.values)
        return Solved(outcome.status, schedule, outcome.bound)

    goal = replace(goal, turnover=formulation.turnover)
    if on_schedule:
        goal = replace(goal, on_solution=lambda outcome: on_schedule(solved(outcome)))
    return solved(optimise(formulation.problem, goal))


@dataclass(frozen=True, kw_only=True)
class Strategy:
    formulate: Callable[[Task], Formulation]
    volumes: tuple[Volume, ...]
    """What it bids day-ahead, and so what can be fixed."""
    scenarios: Callable[[Case], Scenarios] = scenarios_for
    method: Callable[[Task, Goal, OnSchedule], Solved] | None = None
    """For a strategy that takes more than solving its formulation once."""
    warnings: Callable[[Task, Schedule], list[str]] = lambda *_: []

    def solve(self, task: Task, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
        if self.method:
            return self.method(task, goal, on_schedule)
        return solve_formulation(self.formulate(task), goal, on_schedule)

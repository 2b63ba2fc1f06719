"""Where imbalance beyond the allowance cannot be avoided: as little of it as can be, and profit second."""

import math
from dataclasses import replace

from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import OnSchedule, Solved, StrategyModel

_ROUNDING_SHARE = 1e-6


def solve_within_allowance(
    model: StrategyModel, task: Task, goal: Goal, on_schedule: OnSchedule = None
) -> Solved:
    solved = model.solve(task, goal, on_schedule)
    if solved.status != "infeasible" or task.allowance_mw is None:
        return solved
    goal.on_progress("Searching for the least imbalance", None, None)
    unlimited = model.formulate(replace(task, excess_mwh=math.inf))
    problem = TwoStage.of(unlimited.program, -unlimited.excess_mwh, Preference(task.scenarios.probability))
    least = optimise(problem, replace(goal.silent(), gap=min(goal.gap, 1e-5)))
    if least.values is None:
        return Solved(least.status, None, least.bound if least.status == "infeasible" else math.inf)
    least_mwh = -least.objective + _ROUNDING_SHARE * (unlimited.program.size_mw - least.objective)
    return model.solve(replace(task, excess_mwh=least_mwh), goal, on_schedule)

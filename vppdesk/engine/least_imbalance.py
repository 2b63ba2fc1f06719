"""Where imbalance cannot be avoided: as little of it as can be, and profit second."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vppdesk.schedule.fixed import Near
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import briefly, optimise
from vppdesk.solver.search.goal import Goal, Outcome, Search
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import OnSchedule, Solved, StrategyModel, solve_formulation

ROUNDING_SHARE = 1e-6
_TRACE_SHARE = 1e-8


def solve_within_allowance(
    model: StrategyModel, task: Task, goal: Goal, on_schedule: OnSchedule = None
) -> Solved:
    solved = _straying_least(model, task, goal, on_schedule)
    if solved.status != "infeasible" or task.allowance_mw is None:
        return solved
    goal.on_progress("Searching for the least imbalance", None, None)
    eased = with_least_excess(model, task, goal)
    return _straying_least(model, eased, goal, on_schedule) if isinstance(eased, Task) else eased


def with_least_excess(model: StrategyModel, task: Task, goal: Goal) -> Task | Solved:
    """The task with just enough beyond its allowance. If none is enough, how the search for it ended."""
    unlimited = model.formulate(replace(task, excess_mwh=math.inf))
    least = _least(unlimited.program, unlimited.excess_mwh, task, goal)
    if least.values is None:
        return _unsolved(least)
    least_mwh = -least.objective + ROUNDING_SHARE * (unlimited.program.size_mw - least.objective)
    return replace(task, excess_mwh=least_mwh)


def _straying_least(model: StrategyModel, task: Task, goal: Goal, on_schedule: OnSchedule) -> Solved:
    near = [volume for volume in task.fixed.volumes.values() if isinstance(volume, Near)]
    # Whole lots are hardly ever met exactly. Other volumes often are, and then one solve is enough.
    if all(volume.is_loose or not np.any(volume.leeway_mw) for volume in near):
        solved = model.solve(replace(task, most_stray_mw=0.0), goal, on_schedule)
        if solved.status != "infeasible" or not near:
            return solved
    goal.on_progress("Keeping to the position", None, None)
    formulation = model.formulate(task)
    program = formulation.program
    least = _least(program, total(program.strays), task, goal, briefly)
    if least.values is None:
        return _unsolved(least)
    stray_mw, size_mw = -least.objective, program.size_mw - least.objective
    wide_mw = stray_mw + 10 * ROUNDING_SHARE * size_mw
    if least.status != "optimal":
        # Batteries that waste a surplus on each other are such a puzzle that no second search would solve it.
        program.pin_binaries(least.values, but="running")
        program.day_ahead().require("stray", total(program.strays) <= wide_mw)
        solved = solve_formulation(formulation, goal, on_schedule)
        return Solved("feasible" if solved.schedule else "no-solution", solved.schedule, math.inf)
    # Profit uses up any slack, so it gets more than a trace only if the solver cannot do without.
    tight_mw = stray_mw + _TRACE_SHARE * size_mw if stray_mw > _TRACE_SHARE * size_mw else 0.0
    solved = model.solve(replace(task, most_stray_mw=tight_mw), goal, on_schedule)
    if solved.schedule or goal.is_called_off:
        return solved
    return model.solve(replace(task, most_stray_mw=wide_mw), goal, on_schedule)


def _least(
    program: Program, amount: Expr, task: Task, goal: Goal, method: Callable[[Search], None] | None = None
) -> Outcome:
    problem = TwoStage.of(program, -amount, Preference(task.scenarios.probability))
    return optimise(problem, replace(goal.silent(), gap=min(goal.gap, 1e-5)), method)


def _unsolved(least: Outcome) -> Solved:
    return Solved(least.status, None, least.bound if least.status == "infeasible" else math.inf)

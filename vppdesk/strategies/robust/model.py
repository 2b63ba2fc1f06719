"""Column-and-constraint generation: plan against the known picks, then let nature seek a worse one."""

import contextlib
import math
import time
from dataclasses import replace
from functools import partial
from typing import final

import numpy as np

from vppdesk.core.monitor import CalledOff
from vppdesk.schedule.fixed import Fixed
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.worst_case.adversary import Adversary, Worst
from vppdesk.strategies.formulation import Formulation, Task
from vppdesk.strategies.model import OnSchedule, Solved, StrategyModel, solve_formulation
from vppdesk.strategies.robust.nature import Nature
from vppdesk.strategies.robust.response import formulate, natures_problem
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule

_MOST_PICKS = 40


def _search(task: Task, goal: Goal, on_schedule: OnSchedule) -> Solved:
    moves = Nature.of(task.case, task.scenarios).moves
    if not moves.count:
        return solve_formulation(formulate(task), goal, on_schedule)
    picks = [np.zeros(moves.count, bool)]
    latest, bound = Solved("no-solution", None, math.inf), math.inf
    is_rough = True  # While nature keeps finding worse picks, rough plans teach them as well as exact ones.
    checking_seconds = 0.0
    with contextlib.suppress(CalledOff):
        while len(picks) <= _MOST_PICKS or goal.until_proven:
            goal.on_progress("Choosing the reserve", None, None)
            planning = replace(
                goal.silent(),
                gap=goal.gap / 2,
                is_rough=is_rough,
                until_proven=goal.until_proven and not is_rough,
                deadline=goal.deadline - 2 * checking_seconds,  # A plan counts only once nature has tried it.
            )
            planned = solve_formulation(formulate(task, picks), planning)
            if planned.status == "infeasible":
                return replace(planned, formulate=partial(formulate, picks=picks))
            bound, started = min(bound, planned.bound), time.monotonic()
            if not isinstance(plan := planned.schedule, RobustSchedule):
                break
            if planning.is_called_off and latest.schedule and plan.objective <= latest.schedule.objective:
                break
            tolerance = _tolerance(task, plan, goal)
            goal.on_progress("Searching for the worst case", plan.objective, bound)
            adversary = Adversary(natures_problem(task, plan), moves, goal, tolerance / 10)
            is_final = not is_rough or planned.status == "optimal"
            for turn, worst in enumerate(adversary.search(picks, prove=is_final)):
                latest = (
                    _announced(_on_worst_day(task, plan, worst, goal), bound, tolerance, on_schedule)
                    or latest
                )
                if not turn:
                    checking_seconds = time.monotonic() - started
            is_worse = worst.objective < plan.objective - tolerance / 10
            if latest.status == "optimal" or (is_final and not is_worse):
                break
            picks += [worst.pick] * is_worse
            is_rough = is_worse
    bound = max(bound, latest.schedule.objective) if latest.schedule else bound
    return replace(latest, bound=bound, formulate=partial(formulate, picks=picks))


def _announced(
    schedule: RobustSchedule | None, bound: float, tolerance: float, on_schedule: OnSchedule
) -> Solved | None:
    if schedule is None:
        return None
    is_optimal = schedule.worst_case_proven and bound - schedule.objective <= tolerance
    solved = Solved("optimal" if is_optimal else "feasible", schedule, max(bound, schedule.objective))
    if on_schedule:
        on_schedule(solved)
    return solved


def _tolerance(task: Task, schedule: RobustSchedule, goal: Goal) -> float:
    price = task.scenarios.values(task.case.market.price)
    turnover = task.case.delivery.step_h * float(np.abs(price * schedule.position_mw).sum())
    return max(goal.gap, 1e-7) * max(abs(schedule.objective), turnover) + 1e-9


def _on_worst_day(task: Task, plan: RobustSchedule, worst: Worst, goal: Goal) -> RobustSchedule | None:
    """The plan's reserve and commitment, with the best dispatch for nature's pick."""
    if worst.objective == -math.inf:
        return None
    formulation = formulate(replace(task, fixed=Fixed(schedule=plan)), [worst.pick])
    schedule = solve_formulation(formulation, replace(goal.silent(), gap=min(goal.gap, 1e-5))).schedule
    return (
        replace(schedule, worst_case_proven=worst.is_proven) if isinstance(schedule, RobustSchedule) else None
    )


@final
class RobustModel(StrategyModel, of=RobustOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)

    def solve(self, task: Task, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
        return _search(task, goal, on_schedule)

    def final_formulation(self, task: Task, goal: Goal) -> Formulation:
        return (_search(replace(task, plain=False), goal, None).formulate or formulate)(task)

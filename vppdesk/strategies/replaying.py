"""A schedule's day-ahead decisions, kept and settled on other scenarios."""

from dataclasses import replace

import numpy as np

from vppdesk.arrays import Floats
from vppdesk.solver.goal import Goal
from vppdesk.solver.worker import Stopped
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.registry import STRATEGIES


def replayed_profits(task: Task, goal: Goal) -> Floats:
    strategy = STRATEGIES[task.case.strategy]

    def profit(scenario: int) -> float:
        solved = strategy.solve(replace(task, scenarios=task.scenarios.take(np.array([scenario]))), goal)
        if goal.is_called_off:
            raise Stopped("Stopped before every scenario was settled.")
        return float(solved.schedule.profit[0]) if solved.schedule else np.nan

    return np.array([profit(scenario) for scenario in range(task.scenarios.count)])

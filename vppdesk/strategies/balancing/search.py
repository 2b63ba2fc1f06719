"""The relaxation's time grows with the square of the assets, so a fleet borrows its directions."""

from dataclasses import replace

from vppdesk.core.arrays import Bools
from vppdesk.solver.model.program import Program
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.balancing.fleet import merged
from vppdesk.strategies.balancing.spec import BalancingSchedule
from vppdesk.strategies.formulation import Formulate, Task
from vppdesk.strategies.model import OnSchedule, Solved, solve_formulation

_FLEET_COLUMNS = 40_000
_FLEET_COLUMNS_A_PERIOD = 60
"""About eight flexible assets. With less than either size, the ordinary search is soon done."""
_MERGED_SHARE = 0.6
"""Merging that leaves more of the columns than this is not worth a second solve."""


def solve(formulate: Formulate, task: Task, goal: Goal, on_schedule: OnSchedule) -> Solved:
    formulation = formulate(task)
    goes_up = _directions_when_merged(formulate, task, formulation.program, goal)
    return solve_formulation(replace(formulation, likely_switches=goes_up), goal, on_schedule)


def _directions_when_merged(formulate: Formulate, task: Task, program: Program, goal: Goal) -> Bools | None:
    periods = task.scenarios.count * task.scenarios.periods
    if not program.envelopes or program.count < max(_FLEET_COLUMNS, _FLEET_COLUMNS_A_PERIOD * periods):
        return None
    few = formulate(merged(task))
    if few.program.count > _MERGED_SHARE * program.count:
        return None
    goal.on_progress("Solving with the assets merged", None, None)
    schedule = solve_formulation(few, replace(goal.silent(), until_proven=False)).schedule
    return schedule.down_mw <= 1e-6 * program.size_mw if isinstance(schedule, BalancingSchedule) else None

"""All scenarios in one branch and bound: for small problems, and for whatever the decomposition leaves open."""

import math
from dataclasses import replace

import numpy as np

from vppdesk.arrays import Floats
from vppdesk.solver.cbc import Lp, Standing, branch_and_bound
from vppdesk.solver.goal import Search
from vppdesk.solver.matrix import Milp


def solve_whole(search: Search) -> None:
    problem = search.problem
    while not search.is_closed:
        search.enter("Searching for the best schedule")
        rows = len(problem.limits.rows)
        milp = problem.whole()
        answer = branch_and_bound(
            milp,
            gap=1e-5,
            start=None if search.values is None else _padded(search.values, milp),
            should_stop=lambda standing: search.goal.is_called_off,
        )
        if answer.values is not None:
            search.offer(polished(search, answer.values))
        search.prove(-math.inf if answer.status == "infeasible" else answer.bound)
        if len(problem.limits.rows) == rows:
            return


def _padded(values: Floats, milp: Milp) -> Floats:
    return np.pad(values, (0, len(milp.gain) - len(values)))


def polished(search: Search, values: Floats) -> Floats:
    problem = search.problem
    whole = problem.whole()
    lp = Lp(whole.fixing(whole.binary, _padded(values, whole)))
    values = (lp.values if lp.solve() else values)[: problem.columns]
    limits = problem.limits.fixing(problem.limits.binary | problem.is_day_ahead, values)
    lp = Lp(replace(limits, gain=problem.profit.sum(axis=0)))
    return lp.values if lp.solve() else values

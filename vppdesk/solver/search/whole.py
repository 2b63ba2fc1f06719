"""CBC's own branch and cut on the whole problem, for a gap that our search has left open or in its place."""

import contextlib
import math
import time

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.backend.branch_and_cut import Standing, branch_and_cut
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.backend.mip_model import mip_model, optimised
from vppdesk.solver.model.matrix import Milp
from vppdesk.solver.model.named import NamedMilp
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.goal import Goal, Search

_PATIENCE = 1_500_000
"""Unless a proof is asked for, the search ends after this many nodes × columns with no better schedule."""
_SECONDS_ONCE_STOPPED = 0.3


def after_a_dive(search: Search) -> None:
    """For choices of one among many, whose bound CBC's cuts close at once and our tree hardly moves."""
    search.enter("Searching for the best schedule")
    Direct(search, by_scenario=False).find_first()
    solve_whole(search, with_heuristics=True)


def solve_whole(search: Search, *, with_heuristics: bool = False) -> None:
    problem, known_rows = search.problem, -1
    while not search.is_closed and len(problem.limits.rows) > known_rows:
        search.enter("Searching for the best schedule" if search.values is None else "Proving how good it is")
        known_rows, milp = len(problem.limits.rows), problem.whole()
        start = None if search.values is None else _padded(search.values, milp)
        gap = max(search.aim, 1e-6)
        answer = branch_and_cut(
            milp,
            gap=gap,
            start=start,
            should_stop=_Watch(search),
            deadline=search.goal.deadline,
            with_heuristics=with_heuristics,
        )
        if answer.values is not None:
            search.offer(_polished(milp, answer.values, search.goal))
        search.prove(answer.bound)


def solve_plain(search: Search, named: NamedMilp) -> None:
    """`named` is the search's problem, unscaled. Nothing of ours helps to solve it."""
    problem, goal, most = search.problem, search.goal, search.problem.most_objective()

    def should_stop(standing: Standing) -> bool:
        search.report(standing.best / problem.money_unit, min(standing.bound / problem.money_unit, most))
        return goal.is_called_off

    search.enter("Solving the plain model")
    answer = optimised(mip_model(named, search.check_time), 0.9 * goal.gap, should_stop, goal.deadline)
    if answer.values is not None:
        problem.add_all_limits()
        milp = problem.whole()
        search.offer(_polished(milp, _padded(answer.values[: problem.columns] / problem.unit, milp), goal))
    search.prove(answer.bound / problem.money_unit)


class _Watch:
    def __init__(self, search: Search) -> None:
        self._search, self._best, self._improved_at = search, search.best, 0

    def __call__(self, standing: Standing) -> bool:
        search = self._search
        tolerance = search.tolerance or search.goal.gap * abs(standing.best)
        if standing.best > self._best + 1e-9 * abs(standing.best):
            self._best, self._improved_at = standing.best, standing.nodes
        # While limits are still lazy, CBC's best may yet turn out to breach one.
        search.report(-math.inf if search.problem.lazy else standing.best, standing.bound)
        if search.goal.is_called_off or self._best == -math.inf:
            return search.goal.is_called_off
        idle = standing.nodes - self._improved_at
        patience = _PATIENCE / search.problem.columns
        if standing.bound - self._best <= 0.95 * tolerance:
            return idle >= patience // 100 * 10  # Where nodes are cheap, a few more may still gain a little.
        return not search.goal.until_proven and idle > patience


def _padded(values: Floats, milp: Milp) -> Floats:
    return np.pad(values, (0, len(milp.gain) - len(values)))


def _polished(milp: Milp, values: Floats, goal: Goal) -> Floats:
    """The best values for these binaries, free of the slack that CBC's heuristics and tolerances leave."""
    deadline = (time.monotonic() if goal.is_called_off else goal.deadline) + _SECONDS_ONCE_STOPPED
    with contextlib.suppress(CalledOff):
        if (lp := Lp(milp.fixing(milp.binary, values), deadline)).solve():
            return lp.values
    return values

"""A master for scenarios whose periods depend on each other: it holds a few of them whole.

Cuts are slow to describe a whole day's profit, and slower still to describe which decisions a scenario can
follow at all. A few whole scenarios give both: the likeliest ones, or those that have failed to follow.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.condensed import Condensed
from vppdesk.solver.benders.estimates import Estimates
from vppdesk.solver.benders.evaluation import Evaluation
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.sample import sample_size
from vppdesk.solver.search.tree import Fixings, Relaxed

_FAILURES_HELD = 4
_FAILED_ROUNDS = 3
"""Holding more means solving from the beginning, so cuts get this many rounds to mend the failures."""
_REPAIRS = 6


class HoldingMaster:
    def __init__(self, search: Search, estimates: Estimates) -> None:
        self._search, self._estimates = search, estimates
        self._held: Ints = np.empty(0, int)
        self._failed_rounds = 0

    def learn(self, evaluation: Evaluation, accuracy: float, best: float) -> None:
        problem = self._search.problem
        failed = [at for at in evaluation.failed if at not in self._held]
        self._failed_rounds += bool(failed)
        if failed and (self._failed_rounds >= _FAILED_ROUNDS or not len(self._held)):
            self._hold(failed[:_FAILURES_HELD])
        elif not len(self._held):
            self._hold(np.argsort(-problem.preference.probability)[: sample_size(problem)].tolist())
        self._condensed.cut(self._estimates.tangents)

    def solve(self, fixings: Fixings, is_close: Callable[[float, float], bool]) -> Relaxed | None:
        columns = self._condensed.day_ahead
        point = self._direct.relax({int(columns[at]): value for at, value in fixings.items()})
        return point and Relaxed(point.bound, point.values[columns], np.searchsorted(columns, point.open))

    def repair(self, unable: Sequence[int]) -> None:
        """For decisions that these scenarios can follow only with fractional binaries: search with them."""
        search = self._search
        for _ in range(_REPAIRS):
            self._hold([at for at in unable if at not in self._held][:_FAILURES_HELD])
            direct, inner = self._direct, self._inner
            direct.find_first()
            direct.explore(100)
            if inner.values is None:
                direct.explore_every_binary()
            search.prove(inner.bound)
            if inner.values is None:
                return
            unable = complete(search, self._condensed.spread(inner.values), solves=1, kept=self._held)
            if not set(unable) - set(self._held.tolist()):
                return

    def _hold(self, scenarios: Sequence[int]) -> None:
        """Begin again, with these held as well."""
        problem, goal = self._search.problem, self._search.goal
        self._held, self._failed_rounds = np.union1d(self._held, np.array(scenarios, int)), 0
        self._condensed = condensed = Condensed(problem, self._held)
        condensed.cut(self._estimates.tangents)

        def turnover(values: Floats) -> float:
            return goal.turnover(condensed.spread(values / condensed.problem.unit) * problem.unit)

        self._inner = Search(condensed.problem, replace(goal.silent(), turnover=turnover, until_proven=False))
        self._direct = Direct(self._inner, by_scenario=True)

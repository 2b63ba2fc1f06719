"""All scenarios in one linear program, searched by our own tree."""

import math

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Fixings, Relaxed, Tree

_POLISHING_SOLVES = 150
"""For this many solves the search goes for its aim, and after them only for the gap."""
_SOLVES_ON_EVERY_BINARY = 300
_CUT_PATIENCE = 3
"""So many rounds of cuts that do not narrow the gap by a tenth are the last."""


class Direct:
    def __init__(self, search: Search, *, by_scenario: bool) -> None:
        """With `by_scenario`, it branches on day-ahead binaries only and leaves the rest to each scenario."""
        self._search, self._problem, self._by_scenario = search, search.problem, by_scenario
        self._relaxation = Relaxation(search.problem.whole(), search.goal.deadline)
        self._known_rows = len(search.problem.limits.rows)
        limits = search.problem.limits
        # Whole lots leave many schedules that are nearly as good, and a count takes several branches.
        self._polishing_solves = _POLISHING_SOLVES * (2 if (limits.upper[limits.binary] > 1).any() else 1)
        self.is_followed = False
        """Whether the scenarios have ever managed to follow a relaxation's day-ahead decisions."""

    def start_from(self, day_ahead: Floats) -> None:
        """Held at these decisions the scenarios fall apart: a quick first schedule and a good basis."""
        columns = np.flatnonzero(self._problem.is_day_ahead).tolist()
        if point := self.relax(dict(zip(columns, day_ahead.tolist(), strict=True))):
            self.settle(point)

    def find_first(self) -> None:
        """The tree weighs each branch, and may take long to reach its first schedule."""
        root = self.relax({})
        if root:
            self._search.prove(root.bound)
            if len(root.open) and (point := dive(self.relax, {})):
                self.settle(point)

    def explore(self, solves: float) -> None:
        tree = Tree(self, look_ahead=not self._search.goal.is_rough)
        tree.explore(solves)
        if self._search.values is None:
            tree.explore(solves + 200)

    def explore_every_binary(self) -> None:
        self._by_scenario = False
        self.explore(_SOLVES_ON_EVERY_BINARY)

    def tighten(self) -> Relaxed | None:
        """Rounds of cuts on the switches, for as long as they narrow the gap. Gives the last optimum."""
        search, gaps = self._search, [math.inf] * _CUT_PATIENCE
        while root := self._relax({}):
            search.prove(root.bound)
            gaps.append(max(root.bound - search.best, 0.0))
            if search.is_closed or gaps[-1] >= 0.9 * gaps[-1 - _CUT_PATIENCE]:
                break
            self._relaxation.cut(np.union1d(root.open, np.flatnonzero(self._problem.is_switch)))
        return root

    def relax(self, fixings: Fixings) -> Relaxed | None:
        return self._relax(fixings, self._problem.is_day_ahead if self._by_scenario else None)

    def _relax(self, fixings: Fixings, among: Bools | None = None) -> Relaxed | None:
        relaxation, problem = self._relaxation, self._problem
        relaxation.fix(fixings)
        while True:
            self._search.check_time()
            if len(problem.limits.rows) > self._known_rows:
                relaxation.add_rows(problem.limits.rows[self._known_rows :])
                self._known_rows = len(problem.limits.rows)
            if not relaxation.lp.solve():
                return None
            if problem.add_breached_limits(relaxation.lp.values) is None:
                return relaxation.point(among)

    def settle(self, point: Relaxed) -> bool:
        search = self._search
        if not search.offer(point.values) and self._by_scenario:
            self.is_followed |= not complete(search, point.values, solves=1)
            # Decisions that a scenario cannot follow have to give way as its binaries are rounded.
            if search.values is None and (rounded := dive(self._relax, self._day_ahead_binaries(point))):
                search.offer(rounded.values)
        return False

    def _day_ahead_binaries(self, point: Relaxed) -> dict[int, float]:
        columns = np.flatnonzero(self._problem.is_day_ahead & self._problem.limits.binary)
        return dict(zip(columns.tolist(), point.values[columns].tolist(), strict=True))

    def cutoff(self, solves: int) -> float:
        search = self._search
        return search.best + (search.aim if solves < self._polishing_solves else 0.95 * search.tolerance)

    def proved(self, bound: float) -> None:
        self._search.prove(bound)

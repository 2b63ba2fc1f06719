"""All scenarios in one linear program, searched by our own tree."""

from collections.abc import Mapping

import numpy as np

from vppdesk.arrays import Floats
from vppdesk.solver.goal import Search
from vppdesk.solver.matrix import Rows
from vppdesk.solver.recourse import complete
from vppdesk.solver.relaxation import Relaxation
from vppdesk.solver.tree import Point, Tree

_POLISHING_SOLVES = 150
"""For this many solves the search goes for its aim, and after them only for the gap."""
_WINDOWS = (1 / 8, 1 / 32, 1 / 128)


class Direct:
    def __init__(self, search: Search, *, by_scenario: bool) -> None:
        """With `by_scenario`, it branches on day-ahead binaries only and leaves the rest to each scenario."""
        self._search, self._problem, self._by_scenario = search, search.problem, by_scenario
        self._relaxation = Relaxation(search.problem.whole())
        self._known_rows = len(search.problem.limits.rows)
        self._leaf: Point | None = None

    def start_from(self, day_ahead: Floats) -> None:
        """Held at these decisions the scenarios fall apart: a quick first schedule and a good basis."""
        columns = np.flatnonzero(self._problem.is_day_ahead).tolist()
        if point := self.relax(dict(zip(columns, day_ahead.tolist(), strict=True))):
            self.settle(point)

    def explore(self, solves: float) -> None:
        tree = Tree(self, look_ahead=not self._search.goal.is_rough)
        tree.explore(solves)
        if self._search.values is None:
            tree.explore(solves + 200)

    def improve(self) -> None:
        """For a gap that the scenarios' own binaries leave open. Nothing may follow it."""
        if self._problem.envelopes:
            self._close_in()
        else:
            self._by_scenario = False
            self.explore(300)

    def _close_in(self) -> None:
        """Narrow the enveloped decisions around the relaxation's own, and complete the narrowest answer."""
        problem, milp, point = self._problem, self._relaxation.milp, self._leaf
        if point is None:
            return
        day_ahead_binaries = np.flatnonzero(problem.is_day_ahead & problem.limits.binary)
        fixings = dict(zip(day_ahead_binaries.tolist(), point.values[day_ahead_binaries], strict=True))
        columns = problem.enveloped_columns()
        lower, upper = milp.lower.copy(), milp.upper.copy()
        lower[day_ahead_binaries] = upper[day_ahead_binaries] = point.values[day_ahead_binaries]
        for share in _WINDOWS:
            reach = share * (milp.upper - milp.lower)[columns]
            lower[columns] = np.maximum(lower[columns], point.values[columns] - reach)
            upper[columns] = np.minimum(upper[columns], point.values[columns] + reach)
            self._relaxation.lp.set_lower(columns, lower[columns])
            self._relaxation.lp.set_upper(columns, upper[columns])
            self._relaxation.add_rows(Rows.stack(problem.envelope_rows(lower, upper)))
            if not (point := self.relax(fixings)):
                return
        complete(self._search, point.values, solves=100)

    def relax(self, fixings: Mapping[int, float]) -> Point | None:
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
                return relaxation.point(problem.is_day_ahead if self._by_scenario else None)

    def settle(self, point: Point) -> bool:
        search = self._search
        before = search.best
        if not search.offer(point.values) and self._by_scenario:
            complete(search, point.values, solves=1)
            self._leaf = point if search.best > before or self._leaf is None else self._leaf
        return False

    def cutoff(self, solves: int) -> float:
        search = self._search
        return search.best + (search.aim if solves < _POLISHING_SOLVES else 0.95 * search.tolerance)

    def proved(self, bound: float) -> None:
        self._search.prove(bound)

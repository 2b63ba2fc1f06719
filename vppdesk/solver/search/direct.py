"""All scenarios in one linear program, searched by our own tree."""

import math

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Fixings, Relaxed, Tree

_POLISHING_SOLVES = 150
"""For this many solves the search goes for its aim, and after them only for the gap."""
_SOLVES_ON_EVERY_BINARY = 300
_NARROWED_GAPS = 8
"""A bound further off than this is seldom brought in, so that is tried only if a proof is asked for."""
_WINDOWS = (1 / 8, 1 / 32, 1 / 128)


class Direct:
    def __init__(self, search: Search, *, by_scenario: bool) -> None:
        """With `by_scenario`, it branches on day-ahead binaries only and leaves the rest to each scenario."""
        self._search, self._problem, self._by_scenario = search, search.problem, by_scenario
        self._relaxation = Relaxation(search.problem.whole(), search.goal.deadline)
        self._known_rows = len(search.problem.limits.rows)
        limits = search.problem.limits
        # Whole lots leave many schedules that are nearly as good, and a count takes several branches.
        self._polishing_solves = _POLISHING_SOLVES * (2 if (limits.upper[limits.binary] > 1).any() else 1)
        self._leaf: Relaxed | None = None
        self._floor = -math.inf
        """Solutions up to this objective may have been ruled out."""
        self._is_followed = False
        """Whether the scenarios have ever managed to follow a relaxation's day-ahead decisions."""

    def start_from(self, day_ahead: Floats) -> None:
        """Held at these decisions the scenarios fall apart: a quick first schedule and a good basis."""
        columns = np.flatnonzero(self._problem.is_day_ahead).tolist()
        if point := self.relax(dict(zip(columns, day_ahead.tolist(), strict=True))):
            self.settle(point)

    def find_first(self) -> None:
        """The tree weighs each branch, and may take long to reach its first schedule."""
        root = self.relax({})
        if root and len(root.open):
            self._search.prove(root.bound)
            if point := dive(self.relax, {}):
                self.settle(point)

    def explore(self, solves: float) -> None:
        tree = Tree(self, look_ahead=not self._search.goal.is_rough)
        tree.explore(solves)
        if self._search.values is None:
            tree.explore(solves + 200)

    def improve(self) -> None:
        """For a gap that the scenarios' own binaries leave open. Nothing may follow it."""
        if self._problem.envelopes:
            self._narrow()
            self._close_in()
            if not self._is_followed and not self._search.is_closed:
                Direct(self._search, by_scenario=False).explore(_SOLVES_ON_EVERY_BINARY)
        else:
            self._by_scenario = False
            self.explore(_SOLVES_ON_EVERY_BINARY)

    def _narrow(self) -> None:
        """Rule out values of the enveloped decisions that cannot beat the best by the gap.

        The relaxation's optimum is concave in each, so a probe on either side shows where it gets that low.
        """
        search, relaxation, gap = self._search, self._relaxation, math.inf
        if not search.goal.until_proven:
            gap = _NARROWED_GAPS * search.tolerance
        columns = self._problem.enveloped_columns()
        while search.values is not None and not search.is_closed and search.bound - search.best < 0.8 * gap:
            gap, self._floor = search.bound - search.best, search.best + 0.9 * search.tolerance
            if not (root := self.relax({})):
                return
            lower, upper = relaxation.milp.lower.copy(), relaxation.milp.upper.copy()
            for column in columns.tolist():
                width = upper[column] - lower[column]
                for side, sign in ((lower, -1), (upper, 1)):
                    if (room := sign * (side[column] - root.values[column])) > width / 4:
                        probe = root.values[column] + sign * room / 12
                        side[column] = sign * min(sign * side[column], sign * self._edge(column, probe, sign))
            relaxation.set_bounds(columns, lower, upper)
            relaxation.add_rows(Rows.stack(self._problem.envelope_rows(lower, upper)))
            self.explore(_POLISHING_SOLVES)

    def _edge(self, column: int, probe: float, sign: int) -> float:
        """Beyond this value of the column, on the side of `sign`, no solution is above the floor."""
        self._search.check_time()
        lp, milp = self._relaxation.lp, self._relaxation.milp
        self._relaxation.fix({column: probe})
        if not lp.solve():
            return probe
        slope = milp.gain[column] - (lp.row_prices @ milp.rows.matrix)[column]
        return (
            float(probe + (self._floor - lp.objective) / slope) if sign * slope < -1e-7 else sign * math.inf
        )

    def _close_in(self) -> None:
        """Narrow the enveloped decisions around the relaxation's own, and complete the narrowest answer."""
        problem, milp, point = self._problem, self._relaxation.milp, self._leaf
        if point is None:
            return
        fixings = self._day_ahead_binaries(point)
        columns = problem.enveloped_columns()
        lower, upper = milp.lower.copy(), milp.upper.copy()
        lower[list(fixings)] = upper[list(fixings)] = list(fixings.values())
        for share in _WINDOWS:
            reach = share * (milp.upper - milp.lower)[columns]
            lower[columns] = np.maximum(lower[columns], point.values[columns] - reach)
            upper[columns] = np.minimum(upper[columns], point.values[columns] + reach)
            self._relaxation.set_bounds(columns, lower, upper)
            self._relaxation.add_rows(Rows.stack(problem.envelope_rows(lower, upper)))
            if not (point := self.relax(fixings)):
                return
        self._is_followed |= not complete(self._search, point.values, solves=100)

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
        before = search.best
        if not search.offer(point.values) and self._by_scenario:
            self._is_followed |= not complete(search, point.values, solves=1)
            # Decisions that a scenario cannot follow have to give way as its binaries are rounded.
            if search.values is None and (rounded := dive(self._relax, self._day_ahead_binaries(point))):
                search.offer(rounded.values)
            self._leaf = point if search.best > before or self._leaf is None else self._leaf
        return False

    def _day_ahead_binaries(self, point: Relaxed) -> dict[int, float]:
        columns = np.flatnonzero(self._problem.is_day_ahead & self._problem.limits.binary)
        return dict(zip(columns.tolist(), point.values[columns].tolist(), strict=True))

    def cutoff(self, solves: int) -> float:
        search = self._search
        return search.best + (search.aim if solves < self._polishing_solves else 0.95 * search.tolerance)

    def proved(self, bound: float) -> None:
        self._search.prove(max(bound, self._floor))

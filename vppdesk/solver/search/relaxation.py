"""A linear relaxation that follows a tree from node to node."""

from collections.abc import Mapping

import numpy as np

from vppdesk.core.arrays import Bools
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.search.fractional import Rounding
from vppdesk.solver.search.tree import Relaxed


class Relaxation:
    def __init__(self, milp: Milp, deadline: float, is_priced: Bools | bool = False) -> None:
        self.milp, self.lp, self._is_priced = milp, Lp(milp, deadline), is_priced
        self._rounding = Rounding(milp, is_priced)
        self._fixings: Mapping[int, float] = {}

    def add_rows(self, rows: Rows) -> None:
        self.milp = self.milp.with_rows(rows)
        self.lp.add_rows(rows)
        self._rounding = Rounding(self.milp, self._is_priced)

    def fix(self, fixings: Mapping[int, float]) -> None:
        """Hold these columns at these values, and free those that were held before."""
        changed = np.array([*{column for column, _ in fixings.items() ^ self._fixings.items()}], dtype=int)
        held = np.array([fixings.get(column, np.nan) for column in changed.tolist()], dtype=float)
        self.lp.set_lower(changed, np.where(np.isnan(held), self.milp.lower[changed], held))
        self.lp.set_upper(changed, np.where(np.isnan(held), self.milp.upper[changed], held))
        self._fixings = fixings

    def at(self, fixings: Mapping[int, float]) -> Relaxed | None:
        self.fix(fixings)
        return self.point() if self.lp.solve() else None

    def point(self, among: Bools | None = None) -> Relaxed:
        """The last optimum, with every binary that is not open rounded. `among` limits those to branch on."""
        values = self.lp.values
        rounded, undecided = self._rounding.round(values)
        rounded[list(self._fixings)] = list(self._fixings.values())
        undecided = undecided[~np.isin(undecided, list(self._fixings))]
        rounded[undecided] = values[undecided]
        undecided = undecided if among is None else undecided[among[undecided]]
        return Relaxed(self.lp.objective, rounded, self._rounding.weightiest(undecided))

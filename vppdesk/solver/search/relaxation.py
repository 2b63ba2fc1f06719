"""A linear relaxation that follows a tree from node to node."""

from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.search.fractional import Rounding
from vppdesk.solver.search.tree import Fixings, Relaxed


class Relaxation:
    def __init__(self, milp: Milp, deadline: float, is_priced: Bools | bool = False) -> None:
        self.milp, self.lp, self._is_priced = milp, Lp(milp, deadline), is_priced
        self._rounding = Rounding(milp, is_priced)
        self._fixings: Fixings = {}

    def add_rows(self, rows: Rows) -> None:
        self.milp = self.milp.with_rows(rows)
        self.lp.add_rows(rows)
        self._rounding = Rounding(self.milp, self._is_priced)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        """For good. `lower` and `upper` have an entry for every column."""
        self.fix({})
        bounds = np.array([self.milp.lower, self.milp.upper])
        bounds[:, columns] = lower[columns], upper[columns]
        self.milp = replace(self.milp, lower=bounds[0], upper=bounds[1])
        self.lp.set_lower(columns, lower[columns])
        self.lp.set_upper(columns, upper[columns])

    def fix(self, fixings: Fixings) -> None:
        """Hold these columns at these values, and free those that were held before."""
        changed = np.array([*{column for column, _ in fixings.items() ^ self._fixings.items()}], dtype=int)
        least, most = self._range(changed, fixings)
        self.lp.set_lower(changed, least)
        self.lp.set_upper(changed, most)
        self._fixings = fixings

    def at(self, fixings: Fixings) -> Relaxed | None:
        self.fix(fixings)
        return self.point() if self.lp.solve() else None

    def point(self, among: Bools | None = None) -> Relaxed:
        """The last optimum, with every binary that is not open rounded. `among` limits those to branch on."""
        values = self.lp.values
        rounded, undecided = self._rounding.round(values)
        held = np.array(list(self._fixings), dtype=int)
        rounded[held] = rounded[held].clip(*self._range(held, self._fixings))
        least, most = self._range(undecided, self._fixings)
        rounded[undecided] = np.where(least < most, values[undecided].clip(least + 1e-9, most - 1e-9), least)
        undecided = undecided[least < most]
        undecided = undecided if among is None else undecided[among[undecided]]
        return Relaxed(self.lp.objective, rounded, self._rounding.weightiest(undecided))

    def _range(self, columns: Ints, fixings: Fixings) -> tuple[Floats, Floats]:
        given = (fixings.get(column, (-np.inf, np.inf)) for column in columns.tolist())
        least, most = np.reshape(
            [held if isinstance(held, tuple) else (held, held) for held in given], (-1, 2)
        ).T
        return (
            np.where(np.isinf(least), self.milp.lower[columns], least),
            np.where(np.isinf(most), self.milp.upper[columns], most),
        )

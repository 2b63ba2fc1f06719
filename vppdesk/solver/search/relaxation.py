"""A linear relaxation that follows a tree from node to node."""

from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.backend.gomory import gomory_cuts
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows
from vppdesk.solver.search.fractional import Rounding
from vppdesk.solver.search.tree import Fixings, Relaxed


class Relaxation:
    def __init__(self, milp: Milp, deadline: float, is_priced: Bools | bool = False) -> None:
        self.milp, self.lp, self._is_priced = milp, Lp(milp, deadline), is_priced
        self._rounding = Rounding(milp, is_priced)
        self._fixings: Fixings = {}
        self._cuts, self._cut_at = milp.rows[:0], np.empty(0, int)

    def add_rows(self, rows: Rows) -> None:
        self.milp = self.milp.with_rows(rows)
        self.lp.add_rows(rows)
        self._rounding = Rounding(self.milp, self._is_priced)

    def cut(self, integers: Ints) -> None:
        """Cut off the last optimum, at which nothing was held. Only the cuts that bind are kept."""
        new = gomory_cuts(self.lp, integers)
        self._cut_at = np.append(self._cut_at, self.lp.row_count + np.arange(len(new)))
        self._cuts = Rows.stack([self._cuts, new])
        self.lp.add_rows(new)
        if self.lp.solve():
            is_idle = self._cuts.breach(self.lp.values) < -TOLERANCE
            self.lp.delete_rows(self._cut_at[is_idle])
            self._cuts, self._cut_at = self._cuts[~is_idle], (self._cut_at - is_idle.cumsum())[~is_idle]

    def fix(self, fixings: Fixings) -> None:
        """Hold these columns at these values, and free those that were held before."""
        if not (fixings or self._fixings):
            return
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
        if not (self._fixings or len(undecided)):
            return Relaxed(self._bound(), rounded, undecided)
        held = np.array(list(self._fixings), dtype=int)
        rounded[held] = rounded[held].clip(*self._range(held, self._fixings))
        least, most = self._range(undecided, self._fixings)
        rounded[undecided] = np.where(least < most, values[undecided].clip(least + 1e-9, most - 1e-9), least)
        undecided = undecided[least < most]
        undecided = undecided if among is None else undecided[among[undecided]]
        return Relaxed(self._bound(), rounded, self._rounding.weightiest(undecided))

    def _bound(self) -> float:
        """Cuts can leave the simplex short of the optimum, so with them the bound comes from the prices."""
        if not len(self._cuts):
            return self.lp.objective
        prices, columns = self.lp.row_prices, np.array(list(self._fixings), dtype=int)
        lower, upper = self.milp.lower.copy(), self.milp.upper.copy()
        lower[columns], upper[columns] = self._range(columns, self._fixings)
        held = replace(self.milp.with_rows(self._cuts), lower=lower, upper=upper)
        return held.bound_at(np.append(np.delete(prices, self._cut_at), prices[self._cut_at]))

    def _range(self, columns: Ints, fixings: Fixings) -> tuple[Floats, Floats]:
        given = (fixings.get(column, (-np.inf, np.inf)) for column in columns.tolist())
        least, most = np.reshape(
            [held if isinstance(held, tuple) else (held, held) for held in given], (-1, 2)
        ).T
        return (
            np.where(np.isinf(least), self.milp.lower[columns], least),
            np.where(np.isinf(most), self.milp.upper[columns], most),
        )

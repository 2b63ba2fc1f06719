"""A warm linear program whose moves, its first columns, are set from outside."""

import math

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import Milp


class Probe:
    def __init__(self, milp: Milp, moves: int, deadline: float) -> None:
        self._lp, self._made = Lp(milp, deadline), np.full(moves, np.nan)
        self._gain, self._terms = milp.gain[:moves], milp.rows.matrix[:, :moves]

    def value(self, made: Floats) -> float:
        changed = np.flatnonzero(made != self._made)
        self._lp.set_lower(changed, made[changed])
        self._lp.set_upper(changed, made[changed])
        self._made = made
        return self._lp.objective if self._lp.solve() else -math.inf

    def answer(self, made: Floats) -> Floats:
        """Every column's value. Where there is no answer, the solver's last attempt."""
        self.value(made)
        return self._lp.values

    def slope(self) -> Floats:
        """At the moves last set."""
        slope: Floats = self._gain - self._lp.row_prices @ self._terms
        return slope

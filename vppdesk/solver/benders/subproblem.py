"""One scenario's linear program, kept warm while the day-ahead decisions change."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.errors import SolverError
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows
from vppdesk.solver.model.parts import ScenarioRows


@dataclass(frozen=True, eq=False)
class Tangents:
    """Each slot's profit is at most `constant` + `slope` @ x, whatever the day-ahead decisions x."""

    constant: Floats
    slope: sparse.csr_array


class Subproblem:
    """A slot is a period if nothing ties the scenario's periods together, and else its whole day."""

    def __init__(self, milp: Milp, rows: ScenarioRows, slot_of: Ints, slots: int, penalty: float) -> None:
        self._milp, self._slot_of, self._slots, self._penalty = milp, slot_of, slots, penalty
        self._columns = len(milp.gain)
        self._lp: Lp | None = None
        self._take(rows)
        self._shift = np.zeros(len(rows.own))

    def add_rows(self, rows: ScenarioRows) -> None:
        if not len(rows.own):
            return
        if self._lp and not self._is_elastic:
            self._lp.add_rows(rows.own)
        else:
            self._lp = None
        self._shift = np.concatenate([self._shift, np.zeros(len(rows.own))])
        link = sparse.vstack([self._rows.link, rows.link], format="csr")
        self._take(ScenarioRows(Rows.stack([self._rows.own, rows.own]), link))

    def answer(self, day_ahead: Floats) -> tuple[Floats, Tangents, float]:
        """Its best values, the tangents there, and by how much it misses its rows if it cannot follow."""
        shift = self._rows.link @ day_ahead
        lp = self._moved(shift) if self._lp else self._loaded(day_ahead, elastic=False)
        self._shift = shift
        if not lp.solve() and not (lp := self._loaded(day_ahead, elastic=True)).solve():
            raise SolverError("The solver ran into numerical trouble. Look for extreme numbers in the case.")
        values, prices = lp.values, lp.row_prices
        binding = np.flatnonzero(prices)
        by_slot = sparse.csr_array(
            (-prices[binding], (self._row_slot[binding], binding)), (self._slots, len(prices))
        )
        slope = by_slot @ self._rows.link
        profit = np.bincount(self._loaded_slots, self._loaded_gain * values, self._slots)
        own, misses = np.split(values, [self._columns])
        return own, Tangents(profit - slope @ day_ahead, slope), float(misses[misses > TOLERANCE].sum())

    def _take(self, rows: ScenarioRows) -> None:
        self._rows, self._row_slot = rows, rows.own.largest_of(self._slot_of, empty=0)
        self._milp = replace(self._milp, rows=rows.own)  # Lets go of the earlier rows.

    def _moved(self, shift: Floats) -> Lp:
        assert self._lp
        own, changed = self._rows.own, shift != self._shift
        for side, setter in ((own.lower, self._lp.set_row_lower), (own.upper, self._lp.set_row_upper)):
            rows = np.flatnonzero(changed & np.isfinite(side))
            setter(rows, side[rows] - shift[rows])
        return self._lp

    def _loaded(self, day_ahead: Floats, elastic: bool) -> Lp:
        """Elastic, it may miss its rows at a price. That only raises its profit, so tangents hold."""
        milp, slots = replace(self._milp, rows=self._rows.given(day_ahead)), self._slot_of
        if elastic:
            count, unit = len(milp.rows), sparse.eye_array(len(milp.rows))
            penalty = np.full(2 * count, -self._penalty)
            matrix = sparse.hstack([milp.rows.matrix, unit, -unit], format="csr")
            milp = milp.extended(penalty, np.zeros(2 * count), np.full(2 * count, np.inf))
            milp = replace(milp, rows=replace(milp.rows, matrix=matrix))
            slots = np.concatenate([slots, self._row_slot, self._row_slot])
        self._lp, self._is_elastic, self._loaded_gain, self._loaded_slots = (
            Lp(milp),
            elastic,
            milp.gain,
            slots,
        )
        return self._lp

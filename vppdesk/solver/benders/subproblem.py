"""The linear program of a few scenarios side by side, kept warm while the day-ahead decisions change."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.errors import SolverError
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows
from vppdesk.solver.model.parts import ScenarioRows

_NO_PRICE = 1e-10
_SLACK = TOLERANCE / 2
"""Rows that join periods get this much more room, so that they have a price only where they bind."""


@dataclass(frozen=True, eq=False)
class Tangents:
    """Each profit is at most `constant` + `slope` @ x, whatever the day-ahead decisions x."""

    constant: Floats
    slope: sparse.csr_array

    @staticmethod
    def stack(parts: list["Tangents"]) -> "Tangents":
        slope = sparse.vstack([part.slope for part in parts], format="csr")
        return Tangents(np.concatenate([part.constant for part in parts]), slope)


@dataclass(frozen=True, eq=False)
class Response:
    values: Floats
    tangents: Tangents
    """By scenario, then by period. They hold only when added up over periods that are joined."""
    joins_next: Bools
    """By period: whether a row with a price reaches from it, or across it, into a later one."""
    missed: Floats
    """By scenario: how far it is from keeping its rows, where it cannot follow the decisions."""


class Subproblem:
    def __init__(self, milp: Milp, rows: ScenarioRows, cell_of: Ints, periods: int, penalty: Floats) -> None:
        """A column's cell is its scenario·`periods` + its period. `penalty` is by scenario."""
        self._milp, self._rows = replace(milp, rows=rows.own[:0]), rows
        self._cell_of, self._periods, self._penalty = cell_of, periods, penalty
        self._lp: Lp | None = None
        self._is_elastic = False
        self._day_ahead: Floats = np.empty(0)
        self._locate_rows()

    def add_rows(self, rows: ScenarioRows) -> None:
        if self._lp and not self._is_elastic:
            self._lp.add_rows(replace(rows.own, matrix=sparse.hstack([rows.own.matrix, rows.link], "csr")))
        elif len(rows.own):
            self._lp = None
        link = sparse.vstack([self._rows.link, rows.link], format="csr")
        self._rows = ScenarioRows(Rows.stack([self._rows.own, rows.own]), link)
        self._locate_rows()

    def respond(self, day_ahead: Floats, deadline: float) -> Response:
        lp = self._moved(self._lp, day_ahead) if self._lp else self._loaded(day_ahead, deadline)
        if not lp.solve():
            self._is_elastic = True
            if not (lp := self._loaded(day_ahead, deadline)).solve():
                raise SolverError(
                    "The solver ran into numerical trouble. Look for extreme numbers in the case."
                )
        own, _, misses = np.split(lp.values, np.cumsum([len(self._cell_of), len(day_ahead)]))
        prices, periods, scenarios = lp.row_prices, self._periods, len(self._penalty)
        priced, cells = np.flatnonzero(np.abs(prices) > _NO_PRICE), scenarios * periods
        first, last = self._first_cell[priced], self._last_cell[priced]
        slope = sparse.csr_array((-prices[priced], (last, priced)), (cells, len(prices))) @ self._rows.link

        missed_in = np.resize(self._last_cell, len(misses))
        profit = np.bincount(self._cell_of, self._milp.gain * own, cells)
        profit = profit - np.bincount(missed_in, self._penalty[missed_in // periods] * misses, cells)
        open_rows = np.bincount(first % periods, minlength=periods) - np.bincount(
            last % periods, minlength=periods
        )
        missed = np.bincount(missed_in // periods, misses * (misses > TOLERANCE), scenarios)
        return Response(
            own, Tangents(profit - slope @ day_ahead, slope), open_rows.cumsum() > 0, missed.astype(float)
        )

    def _locate_rows(self) -> None:
        self._first_cell, self._last_cell = self._rows.own.span(self._cell_of)

    def _moved(self, lp: Lp, day_ahead: Floats) -> Lp:
        changed, self._day_ahead = np.flatnonzero(day_ahead != self._day_ahead), day_ahead
        lp.set_lower(len(self._cell_of) + changed, day_ahead[changed])
        lp.set_upper(len(self._cell_of) + changed, day_ahead[changed])
        return lp

    def _loaded(self, day_ahead: Floats, deadline: float) -> Lp:
        """Elastic, it may miss its rows at a price. That only raises its profit, so tangents hold."""
        own = self._rows.own
        slack = _SLACK * (self._first_cell != self._last_cell)
        own = replace(own, lower=own.lower - slack, upper=own.upper + slack)
        milp, blocks = self._milp.extended(0 * day_ahead, day_ahead, day_ahead), [own.matrix, self._rows.link]
        if self._is_elastic:
            penalty = np.tile(self._penalty[self._last_cell // self._periods], 2)
            milp = milp.extended(-penalty, 0 * penalty, penalty + np.inf)
            blocks += [sparse.eye_array(len(own), format="csr"), -sparse.eye_array(len(own), format="csr")]
        self._day_ahead = day_ahead
        self._lp = Lp(replace(milp, rows=replace(own, matrix=sparse.hstack(blocks, "csr"))), deadline)
        return self._lp

"""Telling the binaries that a relaxation really leaves open from those that are fractional by accident."""

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.model.matrix import TOLERANCE, Milp


class Rounding:
    """A battery that only charges may have a fractional `is_charging`: rounding it up costs nothing."""

    def __init__(self, milp: Milp, is_priced: Bools | bool = False) -> None:
        """`is_priced` marks columns that move the objective in ways that `milp` does not show."""
        self._rows = milp.rows
        self._binaries = np.flatnonzero(milp.binary)
        self._lower, self._upper = milp.lower[self._binaries], milp.upper[self._binaries]
        self._terms = milp.rows.matrix[:, self._binaries].tocoo()
        self._row_counts = np.bincount(milp.rows.matrix.indices, minlength=len(milp.gain))
        self._is_priced = ((milp.gain != 0) | is_priced)[self._binaries]

    def round(self, values: Floats) -> tuple[Floats, Ints]:
        """`values` with every binary rounded, and those whose rounding breaks a row or costs money."""
        rows, terms, given = self._rows, self._terms, values[self._binaries]
        activity = rows.matrix @ values
        level, lower, upper = activity[terms.row], rows.lower[terms.row], rows.upper[terms.row]

        def breaks_a_row(target: Floats) -> Bools:
            moved = level + terms.data * (target - given)[terms.col]
            broken = (moved < lower - TOLERANCE / 2) | (moved > upper + TOLERANCE / 2)
            return np.bincount(terms.col, broken, len(given)) > 0

        nearest = given.round()
        other = np.where(given > nearest, nearest + 1, nearest - 1)
        other = np.where(other.clip(self._lower, self._upper) == other, other, 2 * nearest - other)
        is_fractional = np.abs(given - nearest) > 1e-11
        rounded = values.copy()
        rounded[self._binaries] = np.where(is_fractional & breaks_a_row(nearest), other, nearest)
        is_open = is_fractional & (
            breaks_a_row(rounded[self._binaries]) | self._is_priced & (np.abs(given - nearest) > TOLERANCE)
        )
        if not is_open.any():  # Each alone is fine; together they may not be.
            broken = rows.breach(rounded) > TOLERANCE
            is_open = is_fractional & (np.bincount(terms.col, broken[terms.row], len(given)) > 0)
        return rounded, self._binaries[is_open]

    def weightiest(self, binaries: Ints) -> Ints:
        """Those that stand in many rows. Deciding a direction or a commitment often settles the rest."""
        rows = self._row_counts[binaries]
        chosen: Ints = binaries[2 * rows > rows.max(initial=0)]
        return chosen

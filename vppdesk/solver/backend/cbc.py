"""CBC, through python-mip's binding of its C interface.

Whole matrices go in and whole vectors come out: python-mip's own objects, one for each variable and
row, would take longer to build than most of our programs take to solve.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from mip import cbc as binding

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.errors import SolverError
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.backend.interrupts import handler_kept
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows

if not binding.has_cbc:
    raise SolverError("The solver CBC could not be loaded. Install VPP Desk again.")

ffi, lib = binding.ffi, binding.cbclib
ffi.cdef(
    """
    typedef struct {
        int struct_size, kind;
        double seconds, primal, dual, gap;
        int nodes, has_incumbent, has_bound;
        const char *source;
    } VppProgress;
    void Cbc_setProgressCallback(Cbc_Model *, int (*)(void *, const VppProgress *, void *), void *);
    void Cbc_loadProblem(Cbc_Model *, int, int, const int *, const int *, const double *,
        const double *, const double *, const double *, const double *, const double *);
    void Cbc_setRowLower(Cbc_Model *, int, double);
    """
)
_delete_model = lib.Cbc_deleteModel  # A first look-up during garbage collection would deadlock.

_OPTIMAL, _STOPPED, _INFEASIBLE = 0, 1, 2
_WALL_CLOCK_PARAMETER, _MOST_PIVOTS_PARAMETER = 16, 21
_PRESOLVED_TERMS = 6_000
"""With fewer, a presolve takes longer than it saves."""
_INFINITY = np.finfo(float).max


def c_doubles(array: Floats) -> Any:
    return ffi.from_buffer("double[]", np.ascontiguousarray(array.clip(-_INFINITY, _INFINITY), dtype=float))


def c_ints(array: Any) -> Any:
    return ffi.from_buffer("int[]", np.ascontiguousarray(array, dtype=np.intc))


def numbers_at(pointer: Any, count: int) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * count)).copy() if count else np.empty(0)


def _load(milp: Milp) -> Any:
    """CBC is given the minimisation of −gain, its best-trodden path."""
    model = ffi.gc(lib.Cbc_newModel(), _delete_model)
    lib.Cbc_storeNameIndexes(model, b"\0")
    lib.Cbc_setLogLevel(model, 0)
    lib.Cbc_setPrimalTolerance(model, TOLERANCE / 10)
    lib.Cbc_setLPmethod(model, lib.LPM_Dual)
    lib.Cbc_setIntParam(model, _WALL_CLOCK_PARAMETER, 1)
    matrix = milp.rows.matrix.tocsc()
    vectors = (matrix.data, milp.lower, milp.upper, -milp.gain, milp.rows.lower, milp.rows.upper)
    lib.Cbc_loadProblem(
        model,
        len(milp.gain),
        len(milp.rows),
        c_ints(matrix.indptr),
        c_ints(matrix.indices),
        *map(c_doubles, vectors),
    )
    return model


class Lp:
    """A program's linear relaxation. After a change it solves again from its last basis."""

    def __init__(self, milp: Milp, deadline: float = math.inf) -> None:
        """A solve that reaches the `deadline`, on the clock of `time.monotonic`, raises `CalledOff`."""
        self.model = _load(milp)
        self._constant, self._deadline = milp.constant, deadline
        self._columns = len(milp.gain)
        self._is_contradicted, self._is_cold, self._has_most_pivots = False, True, False

    def solve(self, most_pivots: int | None = None) -> bool:
        """Whether it has an optimum. If not, it is infeasible or has used up its `most_pivots`."""
        if self._is_contradicted:
            return False
        if most_pivots:
            self._has_most_pivots = True
            lib.Cbc_setIntParam(self.model, _MOST_PIVOTS_PARAMETER, most_pivots)
        was_cold, self._is_cold = self._is_cold, False
        if was_cold and lib.Cbc_getNumElements(self.model) < _PRESOLVED_TERMS:
            lib.Osi_resolve(lib.Cbc_getSolverPtr(self.model))
        elif was_cold:
            with handler_kept():
                status = self._resolve()
            if status == _OPTIMAL or most_pivots:
                return status == _OPTIMAL
            # A presolve now and then calls a feasible program infeasible, so go on without it.
        status = self._resolve()
        if status not in (_OPTIMAL, _INFEASIBLE) and not most_pivots:
            raise SolverError("The solver ran into numerical trouble. Look for extreme numbers in the case.")
        return status == _OPTIMAL

    def _resolve(self) -> int:
        while True:
            left = self._deadline - time.monotonic()
            if left < math.inf:
                lib.Cbc_setMaximumSeconds(self.model, max(left, 0.01))
            status: int = lib.Cbc_resolve(self.model)
            if status != _OPTIMAL and time.monotonic() >= self._deadline:
                raise CalledOff
            # CBC's clock is not ours, and may have run out first.
            if status != _STOPPED or left == math.inf or self._has_most_pivots:
                return status

    @property
    def objective(self) -> float:
        return self._constant - float(lib.Cbc_getObjValue(self.model))

    @property
    def values(self) -> Floats:
        return numbers_at(lib.Cbc_getColSolution(self.model), self._columns)

    @property
    def row_count(self) -> int:
        return int(lib.Cbc_getNumRows(self.model))

    @property
    def row_prices(self) -> Floats:
        """The gain from raising each row's binding side by 1."""
        return -numbers_at(lib.Cbc_getRowPrice(self.model), self.row_count)

    def set_gain(self, columns: Ints, gains: Floats) -> None:
        self._set(lib.Cbc_setObjCoeff, columns, -gains)

    def set_lower(self, columns: Ints, bounds: Floats) -> None:
        self._set(lib.Cbc_setColLower, columns, bounds)

    def set_upper(self, columns: Ints, bounds: Floats) -> None:
        self._set(lib.Cbc_setColUpper, columns, bounds)

    def set_row_lower(self, rows: Ints, bounds: Floats) -> None:
        self._set(lib.Cbc_setRowLower, rows, bounds)

    def add_rows(self, rows: Rows) -> None:
        # CBC ignores a row with no terms, even one that can never hold.
        is_empty = np.diff(rows.matrix.indptr) == 0
        self._is_contradicted |= bool((np.maximum(rows.lower, -rows.upper)[is_empty] > TOLERANCE).any())
        rows = rows[~is_empty]
        first, matrix = self.row_count, rows.matrix
        columns, coefficients = c_ints(matrix.indices), c_doubles(matrix.data)
        starts, has_upper = matrix.indptr.tolist(), np.isfinite(rows.upper)
        for row, side in enumerate(np.where(has_upper, rows.upper, rows.lower).tolist()):
            start, sense = starts[row], b"L" if has_upper[row] else b"G"
            lib.Cbc_addRow(
                self.model, b"", starts[row + 1] - start, columns + start, coefficients + start, sense, side
            )
        two_sided = np.flatnonzero(has_upper & np.isfinite(rows.lower))
        self.set_row_lower(first + two_sided, rows.lower[two_sided])

    def delete_rows(self, rows: Ints) -> None:
        lib.Cbc_deleteRows(self.model, len(rows), c_ints(rows))

    def _set(self, setter: Callable[[Any, int, float], None], indices: Ints, values: Floats) -> None:
        model = self.model
        for index, value in zip(indices.tolist(), values.clip(-_INFINITY, _INFINITY).tolist(), strict=True):
            setter(model, index, value)

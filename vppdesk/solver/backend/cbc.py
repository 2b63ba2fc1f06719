"""CBC, through python-mip's binding of its C interface.

Whole matrices go in and whole vectors come out: python-mip's own objects, one for each variable and
row, would take longer to build than most of our programs take to solve.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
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

_ffi, _lib = binding.ffi, binding.cbclib
_ffi.cdef(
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
    void Cbc_setRowUpper(Cbc_Model *, int, double);
    void Cbc_setColName(Cbc_Model *, int, const char *);
    """
)
_delete_model = _lib.Cbc_deleteModel  # A first look-up during garbage collection would deadlock.

STOCK = {"progressInterval": 0.1, "liftAndProjectCuts": "off"}
"""CBC as it comes, but for lift-and-project cuts, which abort the process on some of our programs."""
_FRUITLESS_CUTS = (
    "GMI lagomory latwomir reduceAndSplit reduce2AndSplit residualCapacity zeroHalf oddwheel twoMir"
)
TUNED = STOCK | {f"{kind}Cuts": "off" for kind in _FRUITLESS_CUTS.split()} | {"heuristicsOnOff": "off"}
"""Our own search has supplied a start, so what is left for CBC is mostly the bound."""

_OPTIMAL, _STOPPED, _INFEASIBLE = 0, 1, 2
_WALL_CLOCK_PARAMETER, _MOST_PIVOTS_PARAMETER = 16, 21
_CLOCK_DRIFT_SECONDS = 0.1
_PRESOLVED_TERMS = 6_000
"""With fewer, a presolve takes longer than it saves."""
_FINAL_EVENT = 3
_HUGE = 1e30
_INFINITY = np.finfo(float).max


def _doubles(array: Floats) -> Any:
    return _ffi.from_buffer("double[]", np.ascontiguousarray(array.clip(-_INFINITY, _INFINITY), dtype=float))


def _ints(array: Any) -> Any:
    return _ffi.from_buffer("int[]", np.ascontiguousarray(array, dtype=np.intc))


def _read(pointer: Any, count: int) -> Floats:
    return np.frombuffer(_ffi.buffer(pointer, 8 * count)).copy() if count else np.empty(0)


def _load(milp: Milp) -> Any:
    """CBC is given the minimisation of −gain, its best-trodden path."""
    model = _ffi.gc(_lib.Cbc_newModel(), _delete_model)
    _lib.Cbc_storeNameIndexes(model, b"\0")
    _lib.Cbc_setLogLevel(model, 0)
    _lib.Cbc_setPrimalTolerance(model, TOLERANCE / 10)
    _lib.Cbc_setLPmethod(model, _lib.LPM_Dual)
    _lib.Cbc_setIntParam(model, _WALL_CLOCK_PARAMETER, 1)
    matrix = milp.rows.matrix.tocsc()
    vectors = (matrix.data, milp.lower, milp.upper, -milp.gain, milp.rows.lower, milp.rows.upper)
    _lib.Cbc_loadProblem(
        model,
        len(milp.gain),
        len(milp.rows),
        _ints(matrix.indptr),
        _ints(matrix.indices),
        *map(_doubles, vectors),
    )
    return model


class Lp:
    """A program's linear relaxation. After a change it solves again from its last basis."""

    def __init__(self, milp: Milp, deadline: float = math.inf) -> None:
        """A solve that reaches the `deadline`, on the clock of `time.monotonic`, raises `CalledOff`."""
        self._model = _load(milp)
        self._constant, self._deadline = milp.constant, deadline
        self._columns = len(milp.gain)
        self._is_contradicted, self._is_cold, self._has_most_pivots = False, True, False

    def solve(self, most_pivots: int | None = None) -> bool:
        """Whether it has an optimum. If not, it is infeasible or has used up its `most_pivots`."""
        if self._is_contradicted:
            return False
        if most_pivots:
            self._has_most_pivots = True
            _lib.Cbc_setIntParam(self._model, _MOST_PIVOTS_PARAMETER, most_pivots)
        was_cold, self._is_cold = self._is_cold, False
        if was_cold and _lib.Cbc_getNumElements(self._model) < _PRESOLVED_TERMS:
            _lib.Osi_resolve(_lib.Cbc_getSolverPtr(self._model))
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
                _lib.Cbc_setMaximumSeconds(self._model, max(left, 0.01))
            status: int = _lib.Cbc_resolve(self._model)
            if status != _OPTIMAL and time.monotonic() >= self._deadline:
                raise CalledOff
            # CBC's clock is not ours, and may have run out first.
            if status != _STOPPED or left == math.inf or self._has_most_pivots:
                return status

    @property
    def objective(self) -> float:
        return self._constant - float(_lib.Cbc_getObjValue(self._model))

    @property
    def values(self) -> Floats:
        return _read(_lib.Cbc_getColSolution(self._model), self._columns)

    @property
    def row_prices(self) -> Floats:
        """The gain from raising each row's binding side by 1."""
        return -_read(_lib.Cbc_getRowPrice(self._model), _lib.Cbc_getNumRows(self._model))

    def set_gain(self, columns: Ints, gains: Floats) -> None:
        self._set(_lib.Cbc_setObjCoeff, columns, -gains)

    def set_lower(self, columns: Ints, bounds: Floats) -> None:
        self._set(_lib.Cbc_setColLower, columns, bounds)

    def set_upper(self, columns: Ints, bounds: Floats) -> None:
        self._set(_lib.Cbc_setColUpper, columns, bounds)

    def set_row_lower(self, rows: Ints, bounds: Floats) -> None:
        self._set(_lib.Cbc_setRowLower, rows, bounds)

    def set_row_upper(self, rows: Ints, bounds: Floats) -> None:
        self._set(_lib.Cbc_setRowUpper, rows, bounds)

    def add_rows(self, rows: Rows) -> None:
        # CBC ignores a row with no terms, even one that can never hold.
        is_empty = np.diff(rows.matrix.indptr) == 0
        self._is_contradicted |= bool((np.maximum(rows.lower, -rows.upper)[is_empty] > TOLERANCE).any())
        rows = rows[~is_empty]
        first, matrix = _lib.Cbc_getNumRows(self._model), rows.matrix
        columns, coefficients = _ints(matrix.indices), _doubles(matrix.data)
        starts, has_upper = matrix.indptr.tolist(), np.isfinite(rows.upper)
        for row, side in enumerate(np.where(has_upper, rows.upper, rows.lower).tolist()):
            start, sense = starts[row], b"L" if has_upper[row] else b"G"
            _lib.Cbc_addRow(
                self._model, b"", starts[row + 1] - start, columns + start, coefficients + start, sense, side
            )
        two_sided = np.flatnonzero(has_upper & np.isfinite(rows.lower))
        self.set_row_lower(first + two_sided, rows.lower[two_sided])

    def delete_rows(self, rows: Ints) -> None:
        _lib.Cbc_deleteRows(self._model, len(rows), _ints(rows))

    def _set(self, setter: Callable[[Any, int, float], None], indices: Ints, values: Floats) -> None:
        model = self._model
        for index, value in zip(indices.tolist(), values.clip(-_INFINITY, _INFINITY).tolist(), strict=True):
            setter(model, index, value)


@dataclass(frozen=True)
class Standing:
    """Where a branch and bound stands."""

    best: float
    bound: float
    nodes: int


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None
    bound: float
    """−∞ if there is proven to be no solution."""


def branch_and_cut(
    milp: Milp,
    *,
    gap: float,
    start: Floats | None = None,
    should_stop: Callable[[Standing], bool] = lambda _: False,
    parameters: Mapping[str, object] = TUNED,
    deadline: float = math.inf,
) -> Answer:
    """Solve to within the absolute `gap`, or until `should_stop` says so."""
    root = Lp(milp, deadline)
    if not root.solve():
        return Answer(None, -np.inf)
    model, bounds = root._model, [root.objective]
    binaries = np.flatnonzero(milp.binary)
    for column in binaries.tolist():
        _lib.Cbc_setInteger(model, column)
    _lib.Cbc_setAllowableGap(model, gap)
    _lib.Cbc_setAllowableFractionGap(model, 0.0)
    for name, value in parameters.items():
        _lib.Cbc_setParam(model, name.encode(), str(value).encode())
    if start is not None:
        _lib.Cbc_setMIPStartI(model, len(binaries), _ints(binaries), _doubles(start[binaries].round()))

    raised: list[BaseException] = []  # Such as KeyboardInterrupt, which cannot pass through C.

    def on_progress(_model: Any, progress: Any, _data: Any) -> bool:
        best = milp.constant - progress.primal if progress.has_incumbent else -np.inf
        has_bound = progress.has_bound and abs(progress.dual) < _HUGE and progress.kind != _FINAL_EVENT
        if has_bound and time.monotonic() < deadline:  # A node that is cut short may pass for infeasible.
            bounds.append(min(milp.constant - progress.dual, bounds[0]))
        return should_stop(Standing(best, bounds[-1], progress.nodes))

    signature = "int(void *, const VppProgress *, void *)"
    callback = _ffi.callback(signature, on_progress, 1, lambda _kind, error, _trace: raised.append(error))
    _lib.Cbc_setProgressCallback(model, callback, _ffi.NULL)
    with handler_kept():
        _lib.Cbc_solve(model)
    if raised:
        raise raised[0]
    is_in_time = time.monotonic() < deadline - _CLOCK_DRIFT_SECONDS
    if _lib.Cbc_isProvenInfeasible(model) and is_in_time:
        if parameters.get("preprocess") == "off":
            return Answer(None, -np.inf)
        # Its preprocessing now and then calls a feasible program infeasible.
        without = {**parameters, "preprocess": "off"}
        return branch_and_cut(
            milp, gap=gap, start=start, should_stop=should_stop, parameters=without, deadline=deadline
        )
    finished = _lib.Cbc_isProvenOptimal(model) and is_in_time
    found = _lib.Cbc_getColSolution(model) if finished else _lib.Cbc_bestSolution(model)
    values = None if found == _ffi.NULL else _read(found, len(milp.gain))
    # Stopped early, CBC may give its best solution as its bound, so only the bounds it announced are trusted.
    return Answer(values, milp.objective(values) + gap if finished and values is not None else bounds[-1])

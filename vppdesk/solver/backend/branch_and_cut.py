"""CBC's own search, with word of its progress and a way to stop it."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.solver.backend.cbc import Lp, c_doubles, c_ints, ffi, lib, numbers_at
from vppdesk.solver.backend.interrupts import handler_kept
from vppdesk.solver.model.matrix import Milp

STOCK = {"progressInterval": 0.1, "liftAndProjectCuts": "off"}
"""CBC as it comes, but for lift-and-project cuts, which abort the process on some of our programs."""
_FRUITLESS_CUTS = (
    "GMI lagomory latwomir reduceAndSplit reduce2AndSplit residualCapacity zeroHalf oddwheel twoMir"
)
_TUNED = STOCK | {f"{kind}Cuts": "off" for kind in _FRUITLESS_CUTS.split()}
_NO_HEURISTICS = {"heuristicsOnOff": "off"}
"""Where our own search has supplied a good start, what is left for CBC is mostly the bound."""
_NAMELESS = {"clqstrengthen": "off"}
"""Merging cliques deletes rows with their names, and crashes where they have none."""

_CLOCK_DRIFT_SECONDS = 0.1
_FINAL_EVENT = 3
_HUGE = 1e30


@dataclass(frozen=True)
class Standing:
    """Where a branch and bound stands."""

    best: float
    bound: float
    nodes: int = 0


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None
    bound: float
    """−∞ if there is proven to be no solution."""


@dataclass
class Announcements:
    """Stopped early, CBC may give its best solution as its bound, so only those it announced are trusted."""

    deadline: float
    bound: float = math.inf
    was_stopped: bool = False

    @property
    def is_cut_short(self) -> bool:
        """A node that the clock ended may pass for infeasible, so nothing is proven after that."""
        return self.was_stopped or time.monotonic() >= self.deadline - _CLOCK_DRIFT_SECONDS


def configure(model: Any, parameters: Mapping[str, object]) -> None:
    for name, value in parameters.items():
        lib.Cbc_setParam(model, name.encode(), str(value).encode())


@contextmanager
def followed(
    model: Any,
    should_stop: Callable[[Standing], bool],
    deadline: float,
    objective: Callable[[float], float],
    bound: float = math.inf,
) -> Iterator[Announcements]:
    """Around a solve. `objective` turns CBC's figures into ours, and `bound` is known beforehand."""
    heard = Announcements(deadline, bound)
    if deadline < math.inf:
        lib.Cbc_setIntParam(model, lib.INT_PARAM_ELAPSED_TIME, 1)  # On a busy machine, CPU time runs slow.
        lib.Cbc_setMaximumSeconds(model, max(deadline - time.monotonic(), 0.01))
    raised: list[BaseException] = []  # Such as KeyboardInterrupt, which cannot pass through C.

    def on_progress(_model: Any, progress: Any, _data: Any) -> bool:
        if progress.kind == _FINAL_EVENT:
            return False
        if progress.has_bound and abs(progress.dual) < _HUGE and not heard.is_cut_short:
            heard.bound = min(objective(progress.dual), bound)
        best = objective(progress.primal) if progress.has_incumbent else -math.inf
        heard.was_stopped |= should_stop(Standing(best, heard.bound, progress.nodes))
        return heard.was_stopped

    signature = "int(void *, const VppProgress *, void *)"
    callback = ffi.callback(signature, on_progress, 1, lambda _kind, error, _trace: raised.append(error))
    lib.Cbc_setProgressCallback(model, callback, ffi.NULL)
    try:
        with handler_kept():
            yield heard
    finally:
        lib.Cbc_setProgressCallback(model, ffi.NULL, ffi.NULL)
    if raised:
        raise raised[0]


def branch_and_cut(
    milp: Milp,
    *,
    gap: float,
    start: Floats | None = None,
    should_stop: Callable[[Standing], bool] = lambda _: False,
    deadline: float = math.inf,
    with_heuristics: bool = False,
) -> Answer:
    """Solve to within the absolute `gap`, or until `should_stop` says so."""
    binaries = np.flatnonzero(milp.binary)
    tuned = _TUNED | _NAMELESS | ({} if with_heuristics else _NO_HEURISTICS)
    # Its preprocessing now and then calls a feasible program infeasible.
    for parameters in (tuned, tuned | {"preprocess": "off"}):
        if not (root := Lp(milp, deadline)).solve():
            break
        model, root_bound = root.model, root.objective
        for column in binaries.tolist():
            lib.Cbc_setInteger(model, column)
        lib.Cbc_setAllowableGap(model, gap)
        lib.Cbc_setAllowableFractionGap(model, 0.0)
        configure(model, parameters)
        if start is not None:
            lib.Cbc_setMIPStartI(model, len(binaries), c_ints(binaries), c_doubles(start[binaries].round()))
        with followed(model, should_stop, deadline, lambda least: milp.constant - least, root_bound) as heard:
            lib.Cbc_solve(model)
        if lib.Cbc_isProvenOptimal(model) and not heard.is_cut_short:
            values = numbers_at(lib.Cbc_getColSolution(model), len(milp.gain))
            return Answer(values, milp.objective(values) + gap)
        if heard.is_cut_short or not lib.Cbc_isProvenInfeasible(model):
            found = lib.Cbc_bestSolution(model)
            return Answer(None if found == ffi.NULL else numbers_at(found, len(milp.gain)), heard.bound)
    return Answer(None, -math.inf)

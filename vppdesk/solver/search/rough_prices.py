"""For a relaxation too large for the simplex method, whose time grows with about the square of the assets.

Gradient steps give the bound, and a guess at the decisions that hold the scenarios together. With those held,
the rest is soon solved exactly.
"""

import math
import time

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.model.program import DAY_AHEAD
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.gradient import Estimate, Gradient
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.sample import restricted, sample_size
from vppdesk.solver.search.switches import with_switches_held

_ERRORS = (6.0, 1.0, 0.3)
"""In multiples of the gap: how near the rough solution is at each try."""
_FEW_SCENARIOS = 15
_REPAIRS = 4
_MOST_STEPS = 2_000
_IDLE_PULL, _SPARE_SHARE = -0.05, 0.1


def by_rough_prices(search: Search) -> Floats | None:
    """Gives its guess at the day-ahead decisions where it leaves off early, for cuts to go on from."""
    problem, relaxation, was_followed = search.problem, _RoughRelaxation(search), True
    for error in _ERRORS:
        search.enter("Estimating the prices")
        estimate = relaxation.within(error)
        if search.is_closed:
            break
        if problem.envelopes and not was_followed:  # As when every scenario has to meet the position exactly.
            return estimate.values[problem.is_day_ahead]
        search.enter("Searching for the best schedule")
        if problem.envelopes and problem.scenarios <= _FEW_SCENARIOS:
            with_switches_held(search, estimate.values, _idle_flows(problem, estimate))
        else:
            was_followed = _with_day_ahead_held(search, estimate.values, _idle_flows(problem, estimate))
        if search.is_closed:
            break
    return None


class _RoughRelaxation:
    def __init__(self, search: Search) -> None:
        self._search, self._known_rows = search, -1
        self._estimate: Estimate | None = None

    def within(self, error: float) -> Estimate:
        search, problem, steps = self._search, self._search.problem, 0
        # Under a time limit, a first schedule comes before a fine estimate.
        due = math.inf if search.values is not None else (2 * time.monotonic() + search.goal.deadline) / 3
        while True:
            search.check_time()
            if len(problem.limits.rows) > self._known_rows:
                self._known_rows = len(problem.limits.rows)
                self._gradient = Gradient(problem, self._estimate)
            self._estimate = estimate = self._gradient.advance(search.check_time)
            search.prove(estimate.bound)
            steps += estimate.steps
            if search.is_closed or steps >= _MOST_STEPS or time.monotonic() > due:
                return estimate
            is_near = estimate.error <= error * search.tolerance_at(estimate.values, estimate.bound)
            if is_near and problem.add_breached_limits(estimate.values) is None:
                return estimate


def _idle_flows(problem: TwoStage, estimate: Estimate) -> Bools:
    """What clearly does not pay, and would move a store's level. Without it the simplex is ten times as fast.

    To take up the estimate's errors, the levels stay free, all that only balances a period, and a few flows.
    """
    limits, rows = problem.limits, problem.limits.rows
    first, last = rows.span(np.where(problem.is_day_ahead, DAY_AHEAD, problem.period_of))
    in_store, outside = (
        abs(rows.matrix).T @ chosen > 0
        for chosen in (first != last, (first == last) & (rows.lower == rows.upper))
    )
    is_flow = in_store & outside & ~problem.is_day_ahead & ~limits.binary
    is_idle: Bools = is_flow & (estimate.pull < _IDLE_PULL) & (estimate.values == limits.lower)
    return is_idle & (np.random.default_rng(0).random(problem.columns) > _SPARE_SHARE)


def _with_day_ahead_held(search: Search, values: Floats, idle: Bools) -> bool:
    """Whether all scenarios could follow the rough decisions at once. Those that cannot pull them back."""
    problem, values, unable = search.problem, values.copy(), [list[int]()]
    for repairs in range(_REPAIRS):
        for scenarios in unable:
            nearest = _nearest_allowed(
                search, restricted(problem, np.array(scenarios, int)), values[problem.is_day_ahead]
            )
            if nearest is None:
                return False
            values[problem.is_day_ahead] = nearest
        if not (failed := complete(search, values, solves=1, idle=idle)):
            return not repairs
        size = sample_size(problem) // 2 + 1
        unable = [failed[start : start + size] for start in range(0, len(failed), size)]
    return False


def _nearest_allowed(search: Search, problem: TwoStage, wanted: Floats) -> Floats | None:
    limits, is_own, count = problem.limits, problem.is_day_ahead, len(wanted)
    width, unit = np.tile((limits.upper - limits.lower)[is_own], 2), sparse.eye_array(count)
    chosen = sparse.eye_array(problem.columns, format="csr")[is_own]
    distance = Rows(sparse.hstack([chosen, unit, -unit], format="csr"), wanted, wanted)
    milp = limits.extended(-np.ones(2 * count), 0 * width, width).with_rows(distance)
    point = dive(Relaxation(milp, search.goal.deadline).at, {})
    return None if point is None else point.values[: problem.columns][is_own]

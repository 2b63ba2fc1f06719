"""Among equally good solutions, the one with the least of each tie-break in turn.

The optima of a linear program are the solutions that leave every priced row and column where it is. So each
objective is solved in turn over what the last one left free, which is little, and no profit is traded away.
"""

import time
from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import TOLERANCE, Milp
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.relaxation import Relaxation

_SMALL_COLUMNS = 2_500
"""Up to here everything may move, binaries too."""
_MOST_COLUMNS = 30_000
_SECONDS_ONCE_STOPPED = 0.3
_NO_PRICE = 1e-8


def break_ties(search: Search) -> None:
    problem, known_rows = search.problem, -1
    deadline = (
        time.monotonic() if search.goal.is_called_off else search.goal.deadline
    ) + _SECONDS_ONCE_STOPPED
    while search.values is not None and len(problem.limits.rows) > known_rows:  # Lazy limits may come up.
        known_rows, may_move = len(problem.limits.rows), _movable(problem, search.values)
        if not may_move.any():
            return
        milp = problem.whole()
        for_cvar = (0, len(milp.gain) - problem.columns)
        values = np.r_[search.values, problem.preference.tail_values(problem.profits(search.values))]
        gains = [milp.gain, *(np.pad(-amount / abs(amount).max(), for_cvar) for amount in problem.tie_breaks)]
        may_move = np.pad(may_move, for_cvar, constant_values=True)
        search.exchange(_best_in_turn(milp, gains, values, may_move, deadline))


def _movable(problem: TwoStage, values: Floats) -> Bools:
    """In a large problem: the day-ahead decisions, and the periods in which a tie-break costs nothing."""
    is_tied, is_counted = np.zeros((2, problem.columns), bool)
    gain = problem.preference.probability @ problem.profit
    for amount in problem.tie_breaks:
        is_counted |= amount != 0
        could_fall = (amount != 0) & (
            values != np.where(amount > 0, problem.limits.lower, problem.limits.upper)
        )
        for period in np.unique(problem.period_of[could_fall]):
            in_period = problem.period_of == period
            # Free of charge, or one way earns what the other costs, as imbalance does without a premium.
            own = gain[in_period & (amount != 0)]
            if problem.columns <= _SMALL_COLUMNS or np.isin(-own, own).any():
                is_tied |= in_period
    if not is_tied.any() or problem.columns <= _SMALL_COLUMNS:
        return np.full(problem.columns, is_tied.any())
    if is_tied.sum() > _SMALL_COLUMNS:
        is_tied &= ~problem.limits.binary
    if is_tied.sum() > _MOST_COLUMNS:
        is_tied &= is_counted
    return is_tied | problem.is_day_ahead & ~problem.limits.binary


def _best_in_turn(
    whole: Milp, gains: list[Floats], values: Floats, may_move: Bools, deadline: float
) -> Floats:
    values, columns = values.copy(), np.flatnonzero(may_move)
    milp = _around(whole, values, False).among(may_move, values)
    for turn, gain in enumerate(gains):
        if not gain[columns].any():
            continue
        milp = replace(milp, gain=gain[columns], constant=0.0)
        lp, values[columns] = _optimum(milp, values[columns], deadline, may_dive=turn > 0)
        if lp is None:
            milp = milp.fixing(milp.binary, values[columns])
            if not (lp := Lp(milp, deadline)).solve():
                break
            values[columns] = lp.values
        prices, rows = lp.row_prices, milp.rows
        is_free = (np.abs(milp.gain - prices @ rows.matrix) <= _NO_PRICE) & (milp.lower < milp.upper)
        milp = _around(milp, values[columns], np.abs(prices) > _NO_PRICE).among(is_free, values[columns])
        columns = columns[is_free]
    return values


def _around(milp: Milp, values: Floats, is_held: Bools | bool) -> Milp:
    """With the `is_held` rows at their level. Others that are missed by a rounding error give way."""
    rows, level = milp.rows, milp.rows.matrix @ values
    lower, upper = np.where(is_held, level, [np.minimum(rows.lower, level), np.maximum(rows.upper, level)])
    return replace(milp, rows=replace(rows, lower=lower, upper=upper))


def _optimum(milp: Milp, known: Floats, deadline: float, *, may_dive: bool) -> tuple[Lp | None, Floats]:
    """The best solution that is soon found, and the solved relaxation if that is no better."""
    relaxation = Relaxation(milp, deadline)
    if not (root := relaxation.at({})):
        return None, known
    if not len(root.open):
        return relaxation.lp, root.values
    if may_dive and (leaf := dive(relaxation.at, {})) and leaf.bound > milp.objective(known):
        known = leaf.values
    is_tight = root.bound - milp.objective(known) <= TOLERANCE / 100 and relaxation.at({})
    return relaxation.lp if is_tight else None, known

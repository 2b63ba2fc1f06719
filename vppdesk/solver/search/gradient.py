"""A relaxation solved roughly, in time that grows no faster than its size.

Primal-dual hybrid gradient steps, reflected, anchored and restarted (after Lu and Yang). They only multiply
by the matrix. Every column is bounded, so any row prices give a valid bound, and good ones a tight one.
CVaR has no rows here: the weights of the bad scenarios are prices too.

Each value and each price takes steps in proportion to how far it has lately moved. Most soon rest at a
bound, and then no longer hold back those that share a row with them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.model.two_stage import TYPICAL_GAIN, TwoStage

_FEWEST_STEPS, _MOST_STEPS = 20, 100
_FIRST_MOVE = 1 / 30
"""Of a column's range."""
_IDLE_VALUE, _IDLE_PRICE = 1.0, 0.1
"""What has not moved still counts as having moved this share of the usual, so that it can start again."""


@dataclass(frozen=True, eq=False)
class Estimate:
    values: Floats
    """Within their bounds, but they may miss their rows by a little."""
    prices: Floats
    """The scenarios' weights in the tail, and then the rows' prices."""
    pull: Floats
    """By column: what one more unit would gain at these prices, as a share of a typical gain."""
    bound: float
    error: float
    """About how far the bound lies above the relaxation's optimum."""
    steps: int
    """Since the last estimate."""


class Gradient:
    def __init__(self, problem: TwoStage, start: Estimate | None = None) -> None:
        """`start` is from before the problem gained its last rows."""
        envelopes = problem.envelope_rows(problem.limits.lower, problem.limits.upper)
        limits = replace(problem.limits, rows=Rows.stack([*envelopes, problem.limits.rows]))
        self._problem, self._limits = problem, limits
        preference, rows = problem.preference, limits.rows
        self._mean = preference.mean_weight * preference.probability
        self._most_weight = preference.risk_weight * preference.probability / (1 - preference.confidence)
        profit = problem.profit if preference.risk_weight else sparse.csr_array(problem.profit.shape)
        self._matrix = sparse.vstack([-profit, rows.matrix], format="csr").astype(np.float32)
        self._transposed, self._terms = self._matrix.T.tocsr(), abs(self._matrix)
        self._gain, self._box = _single(self._mean @ problem.profit), _single([limits.lower, limits.upper])
        self._sides = _single([np.append(problem.profit_constant, side) for side in (rows.lower, rows.upper)])

        self._typical = TYPICAL_GAIN * np.append(preference.probability.clip(0.01 / problem.scenarios), 1.0)
        weight = preference.risk_weight * preference.probability + 1e-12
        dearness = self._typical[rows.largest_of(problem.scenario_of, empty=-1)]
        self._size = _Moves(_FIRST_MOVE * (limits.upper - limits.lower).clip(1e-12), _IDLE_VALUE)
        self._price_size = _Moves(np.append(weight, dearness), _IDLE_PRICE)

        values, prices = (start.values, start.prices) if start else (np.zeros(problem.columns), np.empty(0))
        self._x = _single(values).clip(*self._box)
        self._y = _single(np.pad(prices, (0, problem.scenarios + len(rows) - len(prices))))
        self._steps = 0

    def advance(self, check_time: Callable[[], None]) -> Estimate:
        """From one restart to the next."""
        size, price_size, count = self._size.lately, self._price_size.lately, len(self._mean)
        step = 0.99 * size / (price_size @ self._terms).clip(1e-12)
        price_step = 0.99 * price_size / (self._terms @ size).clip(1e-12)
        x, y = self._x, self._y
        steps = min(max(2 * self._steps // 3, _FEWEST_STEPS), _MOST_STEPS)
        for done in range(steps):
            check_time()
            # In place, as the time goes into passing over the vectors.
            next_x = self._transposed @ y
            next_x -= self._gain
            next_x *= step
            _within(np.subtract(x, next_x, out=next_x), self._box)
            mirrored = next_x - x
            mirrored += next_x
            level = self._matrix @ mirrored
            level += y / price_step
            next_y = price_step * (level - _within(level.copy(), self._sides))
            next_y[:count] = self._tail(next_y[:count], price_step[:count])
            x, y = _anchored(mirrored, self._x, done), _anchored(2 * next_y - y, self._y, done)
        if (next_x != self._x).any() and (next_y != self._y).any():
            self._size.learn(next_x - self._x, step)
            self._price_size.learn(next_y - self._y, price_step)
        self._x, self._y, self._steps = next_x, next_y, self._steps + steps
        return self._estimate(next_x.astype(float), next_y.astype(float), steps)

    def _tail(self, wanted: Floats, pace: Floats) -> Floats:
        """The nearest weights that CVaR allows: none above its most, and `risk_weight` in all."""
        if not (total := self._problem.preference.risk_weight):
            return 0 * wanted
        shifts = np.concatenate([-wanted / pace, (self._most_weight - wanted) / pace])
        order = np.argsort(shifts)
        slope = np.cumsum(np.concatenate([pace, -pace])[order], dtype=float)[:-1].clip(0)
        reached = np.concatenate([[0], np.cumsum(slope * np.diff(shifts[order]))])
        weights: Floats = (wanted + pace * np.interp(total, reached, shifts[order])).clip(
            0, self._most_weight
        )
        return weights

    def _estimate(self, values: Floats, prices: Floats, steps: int) -> Estimate:
        problem, limits, count = self._problem, self._limits, len(self._mean)
        values, row_prices = values.clip(limits.lower, limits.upper), prices[count:]
        weights = self._mean + self._tail(prices[:count], np.ones(count))
        weighted = replace(limits, gain=weights @ problem.profit)
        bound = weighted.bound_at(row_prices) + float(weights @ problem.profit_constant)
        error = abs(bound - problem.objective(values)) + abs(row_prices) @ limits.rows.breach(values).clip(0)
        pull = (weighted.gain - row_prices @ limits.rows.matrix) / self._typical[problem.scenario_of]
        return Estimate(values, prices, pull, bound, float(error), steps)


class _Moves:
    """How far each of a vector's elements is likely to move until the next restart."""

    def __init__(self, first: Floats, idle_share: float) -> None:
        self.lately = self._first = _single(first)
        self._idle_share = idle_share

    def learn(self, move: Floats, step: Floats) -> None:
        usual = self._first * np.sqrt((move**2 / step).sum() / (self._first**2 / step).sum())
        likely = (abs(move) + self._idle_share * usual) / (1 + self._idle_share)
        self.lately = np.sqrt(self.lately * likely).clip(1e-6 * self._first, 1e6 * self._first)


def _single(values: Floats | list[Floats]) -> Floats:
    """Half the digits are plenty for the steps, and take half the time. The bound is worked out in full."""
    return cast(Floats, np.asarray(values, np.float32))


def _within(values: Floats, box: Floats) -> Floats:
    """In place, and several times as fast as `clip`."""
    np.minimum(np.maximum(values, box[0], out=values), box[1], out=values)
    return values


def _anchored(values: Floats, anchor: Floats, steps: int) -> Floats:
    """In place: drawn back towards the anchor, ever less."""
    values -= anchor
    values *= (steps + 1) / (steps + 2)
    values += anchor
    return values

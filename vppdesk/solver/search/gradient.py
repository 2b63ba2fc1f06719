"""A relaxation solved roughly, in time that grows no faster than its size.

Primal-dual hybrid gradient steps, reflected, anchored and restarted (after Lu and Yang). They only multiply
by the matrix. Every column is bounded, so any row prices give a valid bound, and good ones a tight one.
CVaR has no rows here: the weights of the bad scenarios are prices too.
"""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.model.two_stage import TwoStage

_STEPS_A_ROUND = 20


@dataclass(frozen=True, eq=False)
class Estimate:
    values: Floats
    """Within their bounds, but they may miss their rows by a little."""
    prices: Floats
    """The scenarios' weights in the tail, and then the rows' prices."""
    bound: float
    error: float
    """About how far the bound lies above the relaxation's optimum."""


class Gradient:
    def __init__(self, problem: TwoStage, start: Estimate | None = None) -> None:
        """`start` is from before the problem gained its last rows."""
        envelopes = problem.envelope_rows(problem.limits.lower, problem.limits.upper)
        limits = replace(problem.limits, rows=Rows.stack([*envelopes, problem.limits.rows]))
        self._problem, self._limits = problem, limits
        preference, rows, count = problem.preference, limits.rows, problem.scenarios
        self._mean = preference.mean_weight * preference.probability
        self._most_weight = preference.risk_weight * preference.probability / (1 - preference.confidence)
        self._matrix = sparse.vstack([-problem.profit, rows.matrix], format="csr")

        # Each step is in proportion to the size that its value or its price is likely to have.
        size = (limits.upper - limits.lower).clip(1e-12) ** 0.75
        size[problem.is_switch] *= 50  # Each stands in the rows of every asset, which would hold it back.
        likelihood = np.append(preference.probability.clip(0.01 / count), 1.0)
        dearness = 16 * likelihood[rows.largest_of(problem.scenario_of, empty=-1)]
        widest = (abs(rows.matrix) * size).max(axis=1).toarray().clip(1e-6)
        price_size = np.concatenate(
            [0.1 * preference.risk_weight * preference.probability + 1e-12, dearness / widest]
        )
        terms = abs(self._matrix)
        self._unit = np.sqrt(size / (price_size @ terms).clip(1e-12))
        self._price_unit = np.sqrt(price_size / (terms @ size).clip(1e-12))
        scaled = sparse.diags_array(self._price_unit) @ self._matrix @ sparse.diags_array(self._unit)
        self._scaled = scaled.astype(np.float32)
        self._transposed = self._scaled.T.tocsr()
        self._gain = _single(self._mean @ problem.profit * self._unit)
        self._box = _single(np.array([limits.lower, limits.upper]) / self._unit)
        sides = [np.concatenate([problem.profit_constant, side]) for side in (rows.lower, rows.upper)]
        self._sides = _single(np.array(sides) * self._price_unit)

        values, prices = (start.values, start.prices) if start else (0 * size, np.empty(0))
        prices = np.pad(prices, (0, len(price_size) - len(prices)))
        self._x = self._anchor_x = _single(values / self._unit).clip(*self._box)
        self._y = self._anchor_y = _single(prices / self._price_unit)
        self._balance = 50.0
        self._steps = self._anchored_at = 0
        self._first_move = self._last_move = np.inf

    def advance(self, steps: int) -> Estimate:
        for _ in range(steps):
            x, y = self._stepped()
            steps = self._steps - self._anchored_at
            self._steps += 1
            if steps == 0:
                self._first_move, self._last_move = self._move(x, y), np.inf
            if self._steps % _STEPS_A_ROUND == 0 and self._is_restart_due(self._move(x, y)):
                self._restart(x, y)
            else:
                pull = 1 / (steps + 2)
                self._x = (1 - pull) * (2 * x - self._x) + pull * self._anchor_x
                self._y = (1 - pull) * (2 * y - self._y) + pull * self._anchor_y
        return self._estimate(x * self._unit, y * self._price_unit)

    def _stepped(self) -> tuple[Floats, Floats]:
        step, price_step, count = 0.99 / self._balance, 0.99 * self._balance, len(self._mean)
        x = _within(self._x + step * (self._gain - self._transposed @ self._y), self._box)
        level = self._y / price_step + self._scaled @ (2 * x - self._x)
        y = price_step * (level - _within(level, self._sides))
        y[:count] = self._tail(y[:count] * self._price_unit[:count]) / self._price_unit[:count]
        return x, y

    def _tail(self, wanted: Floats) -> Floats:
        """The nearest weights that CVaR allows: none above its most, and `risk_weight` in all."""
        if not (total := self._problem.preference.risk_weight):
            return 0 * wanted
        pace = self._price_unit[: len(wanted)] ** 2
        shifts = np.concatenate([-wanted / pace, (self._most_weight - wanted) / pace])
        order = np.argsort(shifts)
        slope = np.cumsum(np.concatenate([pace, -pace])[order])[:-1].clip(0)
        reached = np.concatenate([[0], np.cumsum(slope * np.diff(shifts[order]))])
        weights: Floats = (wanted + pace * np.interp(total, reached, shifts[order])).clip(
            0, self._most_weight
        )
        return weights

    def _move(self, x: Floats, y: Floats) -> float:
        return float(np.hypot(self._balance * np.linalg.norm(x - self._x), np.linalg.norm(y - self._y)))

    def _is_restart_due(self, move: float) -> bool:
        has_stalled, self._last_move = self._last_move < move < 0.6 * self._first_move, move
        return move < 0.2 * self._first_move or has_stalled or self._anchored_at < 0.64 * self._steps

    def _restart(self, x: Floats, y: Floats) -> None:
        moved, prices_moved = np.linalg.norm(x - self._anchor_x), np.linalg.norm(y - self._anchor_y)
        if min(moved, prices_moved) > 1e-9:
            self._balance = float(np.sqrt(self._balance * prices_moved / moved))
        self._x = self._anchor_x = x
        self._y = self._anchor_y = y
        self._anchored_at = self._steps

    def _estimate(self, values: Floats, prices: Floats) -> Estimate:
        problem, limits, count = self._problem, self._limits, len(self._mean)
        rows, values = limits.rows, values.clip(limits.lower, limits.upper)
        prices[:count] = self._tail(prices[:count])
        side = np.concatenate([problem.profit_constant, np.where(prices[count:] > 0, rows.upper, rows.lower)])
        gain = self._mean @ problem.profit - prices @ self._matrix
        bound = self._mean @ problem.profit_constant + prices @ np.where(prices == 0, 0.0, side)
        bound += np.maximum(gain * limits.lower, gain * limits.upper).sum()
        breach = rows.breach(values).clip(0)
        error = abs(bound - problem.objective(values)) + np.abs(prices[count:]) @ breach
        return Estimate(values, prices, float(bound), float(error))


def _single(values: Floats) -> Floats:
    """Half the digits are plenty for the steps, and take half the time. The bound is worked out in full."""
    return cast(Floats, values.astype(np.float32))


def _within(values: Floats, box: Floats) -> Floats:
    """Several times as fast as `clip`."""
    held: Floats = np.minimum(np.maximum(values, box[0]), box[1])
    return held

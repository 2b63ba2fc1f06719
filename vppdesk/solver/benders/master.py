"""The master for windows of periods: the day-ahead decisions, and an upper estimate of what follows.

Scenarios are pooled in groups, with one estimate for each group and period. The CVaR of the groups' means is
never below the scenarios' own, so the bound holds; a group is split where that costs accuracy.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.estimates import Estimates
from vppdesk.solver.benders.evaluation import Evaluation, Evaluator
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows, reach
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Fixings, Relaxed

_SLIGHT = 1e-5
_IDLE_SOLVES = 3
"""A cut that has not bound for this long is dropped. The tangents can always make it again."""


class Master:
    def __init__(self, evaluator: Evaluator, estimates: Estimates, deadline: float) -> None:
        self._deadline = deadline
        problem, columns = evaluator.parts.problem, evaluator.parts.day_ahead
        limits, rows = problem.limits, evaluator.day_ahead_rows
        self._own = Milp(
            np.zeros(len(columns)), rows, limits.lower[columns], limits.upper[columns], limits.binary[columns]
        )
        self._estimates, self._profit_constant = estimates, problem.profit_constant
        self._preference, self._periods = problem.preference, evaluator.periods
        self._size, self._scenarios, self._is_linked = len(columns), problem.scenarios, evaluator.is_linked
        self._profit_range = _profit_range(problem, self._periods)
        self._group: Ints = np.zeros(problem.scenarios, int)
        self._cuts = Rows(sparse.csr_array((0, self._size + self._periods)), np.empty(0), np.empty(0))
        self._idle: Ints = np.empty(0, int)
        self._last: Floats | None = None
        self._build()

    def learn(self, evaluation: Evaluation, accuracy: float, best: float) -> None:
        """Take in an evaluation whose tangents are among the estimates. None so far has beaten `best`."""
        if len(evaluation.day_ahead_rows) > len(self._own.rows):
            self._own = replace(self._own, rows=evaluation.day_ahead_rows)
            self._build()
        profit = self._estimates.profits(evaluation.day_ahead)
        if self._by_group.value(self._means @ profit) > best + accuracy:
            self._split(self._preference.weights(profit) / self._preference.probability.clip(1e-300))
        # A cut that the last optimum keeps often repeats an earlier one, and repeats slow the simplex.
        cuts = self._cuts_at(evaluation.day_ahead)
        self._add_cuts(cuts if self._last is None else cuts[cuts.breach(self._last) > 10 * TOLERANCE])

    def solve(self, fixings: Fixings, is_close: Callable[[float, float], bool]) -> Relaxed | None:
        """Add cuts from the known tangents until `is_close(bound, overestimate)`."""
        self._relaxation.fix(fixings)
        while self._relaxation.lp.solve():
            lp = self._relaxation.lp
            self._last = values = lp.values[: self._cuts.matrix.shape[1]]
            cuts = self._cuts_at(values[: self._size])
            excess = cuts.breach(values)
            profit = self._group_profit @ values + self._means @ self._profit_constant
            room = self._estimates.whole_day(-excess.clip(0).reshape(-1, len(profit)))
            over = lp.objective - self._by_group.value(profit + room)
            if is_close(lp.objective, over) or excess.max() < 1e-6:
                point, milp = self._relaxation.point(), self._relaxation.milp
                return replace(point, values=point.values.clip(milp.lower, milp.upper))
            self._drop_idle_cuts(values)
            self._add_cuts(cuts[excess > 1e-3 * excess.max()])
        return None

    def _cuts_at(self, day_ahead: Floats) -> Rows:
        """By window, then by group."""
        tangents, lowest = self._estimates.tangents, self._estimates.lowest(day_ahead)[0]
        windows, count = self._estimates.windows, len(lowest) * self._means.shape[0]
        row = np.arange(0, count, self._means.shape[0])[:, None] + self._group
        cells = (row.reshape(-1), lowest.reshape(-1))
        means = sparse.csr_array((np.resize(self._share, row.size), cells), (count, len(tangents.constant)))
        slope = means @ tangents.slope
        # Terms that hardly count would spoil the solver's scaling, so they are taken at their most.
        slight = slope.copy()
        slight.data *= np.abs(slope.data) < _SLIGHT
        most = means @ tangents.constant + reach(slight, self._own.lower, self._own.upper)[1]
        sums = sparse.kron(sparse.csr_array(windows * 1.0), sparse.eye_array(self._means.shape[0]), "csr")
        matrix = sparse.hstack([slight - slope, sums], format="csr")
        matrix.eliminate_zeros()
        return Rows(matrix, np.full(count, -np.inf), most)

    def _add_cuts(self, cuts: Rows) -> None:
        self._relaxation.lp.add_rows(cuts)
        self._cuts = Rows.stack([self._cuts, cuts])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), int)])

    def _drop_idle_cuts(self, values: Floats) -> None:
        """Only those with slack: the basis does not survive the loss of another, even one without a price."""
        first = self._relaxation.lp.row_count - len(self._cuts)
        self._idle = np.where(self._cuts.breach(values) < -TOLERANCE, self._idle + 1, 0)
        if (self._idle > 2 * _IDLE_SOLVES).any():
            kept = self._idle <= _IDLE_SOLVES
            self._relaxation.lp.delete_rows(first + np.flatnonzero(~kept))
            self._cuts, self._idle = self._cuts[kept], self._idle[kept]

    def _split(self, weight: Floats) -> None:
        """Part the scenarios that weigh differently. A group's cuts still hold for its parts' mean."""
        earlier = self._means
        self._group = np.unique(np.c_[self._group, weight.round(6)], axis=0, return_inverse=True)[1].reshape(
            -1
        )
        parts_of = sparse.kron(sparse.eye_array(self._periods), earlier @ self._membership().T)
        widening = sparse.block_diag([sparse.eye_array(self._size), parts_of], format="csr")
        self._cuts = replace(self._cuts, matrix=self._cuts.matrix @ widening)
        self._build()

    def _membership(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(self._scenarios), (self._group, np.arange(self._scenarios))))

    def _build(self) -> None:
        membership, probability = self._membership(), self._preference.probability.clip(1e-300)
        group_probability = membership @ probability
        self._share = probability / group_probability[self._group]
        self._means = sparse.csr_array(membership * self._share)
        self._by_group: Preference = replace(self._preference, probability=group_probability)

        groups = len(group_probability)
        day_sums = sparse.kron(np.ones((1, self._periods)), sparse.eye_array(groups))
        self._group_profit = sparse.hstack(
            [self._means @ self._estimates.day_ahead_profit, day_sums], format="csr"
        )
        least, most = ((self._means @ side).T.reshape(-1) for side in self._profit_range)
        milp = self._own.extended(np.zeros(len(least)), least, most)
        milp = self._by_group.applied(milp, self._group_profit, self._means @ self._profit_constant)
        self._relaxation = Relaxation(
            milp, self._deadline, np.pad(self._is_linked, (0, len(milp.gain) - self._size))
        )
        self._relaxation.lp.add_rows(self._cuts)
        self._idle = np.zeros(len(self._cuts), int)
        self._last = None


def _profit_range(problem: TwoStage, periods: int) -> list[Floats]:
    """By scenario and period: the least and the most that its own columns can earn.

    These bound the estimates, which the dual simplex is faster for.
    """
    own = ~problem.is_day_ahead
    cell = (problem.scenario_of * periods + problem.period_of)[own]
    ends = (problem.profit.sum(axis=0) * np.array([problem.limits.lower, problem.limits.upper]))[:, own]
    sides = ends.min(axis=0), ends.max(axis=0)
    return [
        np.bincount(cell, side, problem.scenarios * periods).reshape(-1, periods).astype(float)
        for side in sides
    ]

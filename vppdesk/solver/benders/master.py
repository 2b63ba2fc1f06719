"""The master for periods that stand alone: the day-ahead decisions, and an upper estimate of what follows.

Scenarios are pooled in groups, with one estimate for each group and period. The CVaR of the groups' means is
never below the scenarios' own, so the bound holds; a group is split where that costs accuracy.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.estimates import Estimates
from vppdesk.solver.benders.evaluation import Evaluation, Evaluator
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.model.two_stage import Preference
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Relaxed

_IDLE_SOLVES = 6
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
        self._preference, self._slots = problem.preference, evaluator.slots
        self._size, self._scenarios, self._is_linked = len(columns), problem.scenarios, evaluator.is_linked
        self._group: Ints = np.zeros(problem.scenarios, int)
        self._cuts = Rows(sparse.csr_array((0, self._size + self._slots)), np.empty(0), np.empty(0))
        self._idle: Ints = np.empty(0, int)
        self._build()

    def learn(self, evaluation: Evaluation, accuracy: float) -> None:
        """Take in an evaluation whose tangents are among the estimates by now."""
        if len(evaluation.day_ahead_rows) > len(self._own.rows):
            self._own = replace(self._own, rows=evaluation.day_ahead_rows)
            self._build()
        profit = self._estimates.profits(evaluation.day_ahead)
        if self._by_group.value(self._means @ profit) - self._preference.value(profit) > accuracy:
            self._split(self._preference.weights(profit) / self._preference.probability.clip(1e-300))
        self._add_cuts(self._cuts_at(evaluation.day_ahead))

    def solve(self, fixings: Mapping[int, float], is_close: Callable[[float, float], bool]) -> Relaxed | None:
        """Add cuts from the known tangents until `is_close(bound, overestimate)`."""
        self._relaxation.fix(fixings)
        while self._relaxation.lp.solve():
            lp = self._relaxation.lp
            values = lp.values[: self._cuts.matrix.shape[1]]
            cuts = self._cuts_at(values[: self._size])
            excess = cuts.breach(values).clip(0)
            profit = self._group_profit @ values + self._means @ self._profit_constant
            over = lp.objective - self._by_group.value(profit - excess.reshape(len(profit), -1).sum(axis=1))
            if is_close(lp.objective, over) or excess.max() < 1e-6:
                return self._relaxation.point()
            self._drop_idle_cuts(lp.row_prices)
            self._add_cuts(cuts[excess > 1e-3 * excess.max()])
        return None

    def _cuts_at(self, day_ahead: Floats) -> Rows:
        tangents, lowest = self._estimates.tangents, self._estimates.lowest(day_ahead)
        slope = self._slot_means @ tangents.slope[lowest]
        slope.data[np.abs(slope.data) < 1e-10] = 0
        matrix = sparse.hstack([-slope, sparse.eye_array(slope.shape[0])], format="csr")
        matrix.eliminate_zeros()
        return Rows(
            matrix,
            np.full(slope.shape[0], -np.inf),
            np.asarray(self._slot_means @ tangents.constant[lowest]),
        )

    def _add_cuts(self, cuts: Rows) -> None:
        self._relaxation.lp.add_rows(cuts)
        self._cuts = Rows.stack([self._cuts, cuts])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), int)])

    def _drop_idle_cuts(self, row_prices: Floats) -> None:
        first = len(row_prices) - len(self._cuts)
        self._idle = np.where(row_prices[first:] == 0, self._idle + 1, 0)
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
        parts_of = sparse.kron(earlier @ self._membership().T, sparse.eye_array(self._slots))
        widening = sparse.block_diag([sparse.eye_array(self._size), parts_of], format="csr")
        self._cuts = replace(self._cuts, matrix=self._cuts.matrix @ widening)
        self._build()

    def _membership(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(self._scenarios), (self._group, np.arange(self._scenarios))))

    def _build(self) -> None:
        membership, probability = self._membership(), self._preference.probability.clip(1e-300)
        group_probability = membership @ probability
        self._means = sparse.csr_array(membership * (probability / group_probability[self._group]))
        self._slot_means = sparse.kron(self._means, sparse.eye_array(self._slots), format="csr")
        self._by_group: Preference = replace(self._preference, probability=group_probability)

        groups = len(group_probability)
        day_sums = sparse.kron(sparse.eye_array(groups), np.ones((1, self._slots)))
        self._group_profit = sparse.hstack(
            [self._means @ self._estimates.day_ahead_profit, day_sums], format="csr"
        )
        unbounded = np.full(groups * self._slots, np.inf)
        milp = self._own.extended(np.zeros(len(unbounded)), -unbounded, unbounded)
        milp = self._by_group.applied(milp, self._group_profit, self._means @ self._profit_constant)
        self._relaxation = Relaxation(
            milp, self._deadline, np.pad(self._is_linked, (0, len(milp.gain) - self._size))
        )
        self._relaxation.lp.add_rows(self._cuts)
        self._idle = np.zeros(len(self._cuts), int)

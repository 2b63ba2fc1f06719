"""The master program: the day-ahead decisions, and an upper estimate of what the scenarios make of them.

Scenarios are pooled in groups, with one estimate for each group and slot. The CVaR of the groups' means is
never below the scenarios' own, so the bound holds; a group is split where that costs accuracy.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from vppdesk.arrays import Bools, Floats, Ints
from vppdesk.solver.benders.subproblem import Tangents
from vppdesk.solver.matrix import Milp, Rows
from vppdesk.solver.parts import Parts
from vppdesk.solver.problem import Preference
from vppdesk.solver.relaxation import Relaxation
from vppdesk.solver.tree import Point

_GROUPS_OF_WHOLE_DAYS = 300
"""A cut for a whole day says less than one for each period, so it takes more of them."""
_IDLE_SOLVES = 6
"""A cut that has not bound for this long is dropped. The tangents can always make it again."""


class Master:
    def __init__(self, parts: Parts, rows: Rows, slots: int, is_linked: Bools) -> None:
        problem, columns, limits = parts.problem, parts.day_ahead, parts.problem.limits
        self._own = Milp(
            np.zeros(len(columns)), rows, limits.lower[columns], limits.upper[columns], limits.binary[columns]
        )
        self._profit, self._profit_constant = problem.profit[:, columns], problem.profit_constant
        self._preference, self._slots, self._is_linked = problem.preference, slots, is_linked
        self._size, self._scenarios = len(columns), problem.scenarios
        self._tangents = Tangents(np.empty(0), sparse.csr_array((0, self._size)))
        self._group: Ints = np.arange(problem.scenarios) % (_GROUPS_OF_WHOLE_DAYS if slots == 1 else 1)
        self._cuts = Rows(
            sparse.csr_array((0, self._size + slots * (self._group.max() + 1))), np.empty(0), np.empty(0)
        )
        self._idle: Ints = np.empty(0, int)
        self._build()

    def add_rows(self, rows: Rows) -> None:
        if len(rows):
            self._own = self._own.with_rows(rows)
            self._build()

    def learn(self, day_ahead: Floats, tangents: list[Tangents], accuracy: float) -> float:
        """Take in every scenario's tangents at a point, and return the relaxed objective there."""
        known = [self._tangents, *tangents]
        constant = np.concatenate([part.constant for part in known])
        self._tangents = Tangents(constant, sparse.vstack([part.slope for part in known], format="csr"))
        profit = self._profits(day_ahead)
        objective = self._preference.value(profit)
        if self._by_group.value(self._means @ profit) - objective > accuracy:
            self._split(self._preference.weights(profit) / self._preference.probability.clip(1e-300))
        self._add_cuts(self._cuts_at(day_ahead))
        return objective

    def solve(self, fixings: Mapping[int, float], is_close: Callable[[float, float], bool]) -> Point | None:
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

    def estimate(self, day_ahead: Floats) -> float:
        """The most that the objective can be at a point, by the tangents so far."""
        return self._preference.value(self._profits(day_ahead))

    def _profits(self, day_ahead: Floats) -> Floats:
        own = self._estimates(day_ahead)[0].reshape(self._scenarios, -1).sum(axis=1)
        profits: Floats = own + self._profit @ day_ahead + self._profit_constant
        return profits

    def _estimates(self, day_ahead: Floats) -> tuple[Floats, Ints]:
        """The lowest tangent for each scenario and slot: its height here, and its index."""
        count = self._scenarios * self._slots
        heights = (self._tangents.constant + self._tangents.slope @ day_ahead).reshape(-1, count)
        return heights.min(axis=0), heights.argmin(axis=0) * count + np.arange(count)

    def _cuts_at(self, day_ahead: Floats) -> Rows:
        lowest = self._estimates(day_ahead)[1]
        slope = self._slot_means @ self._tangents.slope[lowest]
        slope.data[np.abs(slope.data) < 1e-10] = 0
        matrix = sparse.hstack([-slope, sparse.eye_array(slope.shape[0])], format="csr")
        matrix.eliminate_zeros()
        return Rows(
            matrix,
            np.full(slope.shape[0], -np.inf),
            np.asarray(self._slot_means @ self._tangents.constant[lowest]),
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
        self._group_profit = sparse.hstack([self._means @ self._profit, day_sums], format="csr")
        unbounded = np.full(groups * self._slots, np.inf)
        milp = self._own.extended(np.zeros(len(unbounded)), -unbounded, unbounded)
        milp = self._by_group.applied(milp, self._group_profit, self._means @ self._profit_constant)
        self._relaxation = Relaxation(milp, np.pad(self._is_linked, (0, len(milp.gain) - self._size)))
        self._relaxation.lp.add_rows(self._cuts)
        self._idle = np.zeros(len(self._cuts), int)

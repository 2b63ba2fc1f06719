"""A relaxation in which a few scenarios stand whole, and each pool of the others is one column under cuts."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.subproblem import Tangents
from vppdesk.solver.model.matrix import Rows, reach
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.search.sample import restricted

_MOST_POOLS = 100
"""Only without CVaR, which has to tell the bad days from the others."""


class Condensed:
    def __init__(self, whole: TwoStage, held: Ints) -> None:
        """`held` is in rising order."""
        self._is_kept = whole.is_day_ahead | np.isin(whole.scenario_of, held)
        probability = whole.preference.probability.clip(1e-300)
        others = np.setdiff1d(np.arange(whole.scenarios), held)
        pool = np.arange(len(others)) % (whole.scenarios if whole.preference.risk_weight else _MOST_POOLS)
        weight = np.bincount(pool, probability[others])
        count = len(weight)
        self._means = sparse.csr_array(
            (probability[others] / weight[pool], (pool, others)), shape=(count, whole.scenarios)
        )
        few = restricted(whole, held)
        left_out = whole.profit[:, ~self._is_kept]
        _, most = reach(left_out, whole.limits.lower[~self._is_kept], whole.limits.upper[~self._is_kept])
        self.problem = replace(
            few,
            # With no floor no cut can empty the program, so only whole scenarios prove infeasibility.
            limits=few.limits.extended(np.zeros(count), np.full(count, -np.inf), self._means @ most),
            scenario_of=np.concatenate([few.scenario_of, len(held) + np.arange(count)]),
            period_of=np.pad(few.period_of, (0, count)),
            profit=sparse.block_array(
                [[few.profit[held], None], [self._means @ few.profit, sparse.eye_array(count)]], format="csr"
            ),
            profit_constant=np.concatenate([few.profit_constant[held], self._means @ few.profit_constant]),
            preference=replace(few.preference, probability=np.concatenate([probability[held], weight])),
            unit=np.pad(few.unit, (0, count), constant_values=1.0),
            is_share=np.pad(few.is_share, (0, count), constant_values=True),
        )
        self.day_ahead: Ints = np.flatnonzero(self.problem.is_day_ahead)
        self._cut_rounds = 0

    def cut(self, tangents: Tangents) -> None:
        """Make rows of the rounds that are new, among these tangents for whole days."""
        (pools, scenarios), problem = self._means.shape, self.problem
        rounds = len(tangents.constant) // scenarios - self._cut_rounds
        new = slice(self._cut_rounds * scenarios, None)
        self._cut_rounds += rounds
        if not pools or not rounds:
            return
        means = sparse.block_diag([self._means] * rounds, format="csr")
        slope = sparse.csr_array(means @ tangents.slope[new])
        scale = np.maximum(abs(slope).max(axis=1).toarray().reshape(-1), 1.0)
        placed = sparse.csr_array(
            (-slope.data, self.day_ahead[slope.indices], slope.indptr), (len(scale), problem.columns - pools)
        )
        matrix = sparse.hstack([placed, sparse.vstack([sparse.eye_array(pools)] * rounds)])
        matrix = sparse.csr_array(sparse.diags_array(1 / scale) @ matrix)
        matrix.data[np.abs(matrix.data) < 1e-12] = 0
        matrix.eliminate_zeros()
        cuts = Rows(matrix, np.full(len(scale), -np.inf), means @ tangents.constant[new] / scale)
        problem.limits = problem.limits.with_rows(cuts)

    def spread(self, values: Floats) -> Floats:
        """As values of the whole problem, with 0 for the pooled scenarios."""
        spread = np.zeros(len(self._is_kept))
        spread[self._is_kept] = values[: self._is_kept.sum()]
        return spread

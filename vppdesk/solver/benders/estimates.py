"""What the tangents so far say of each scenario's profit."""

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.subproblem import Tangents
from vppdesk.solver.model.parts import Parts


class Estimates:
    def __init__(self, parts: Parts, slots: int) -> None:
        self._problem = parts.problem
        self.day_ahead_profit = parts.problem.profit[:, parts.day_ahead]
        self.tangents = Tangents(np.empty(0), sparse.csr_array((0, len(parts.day_ahead))))
        """By round, then by scenario, then by slot."""
        self._per_round = parts.problem.scenarios * slots

    def add(self, tangents: list[Tangents]) -> None:
        known = [self.tangents, *tangents]
        constant = np.concatenate([part.constant for part in known])
        self.tangents = Tangents(constant, sparse.vstack([part.slope for part in known], format="csr"))

    def objective(self, day_ahead: Floats) -> float:
        """The most that it can be at a point."""
        return self._problem.preference.value(self.profits(day_ahead))

    def profits(self, day_ahead: Floats) -> Floats:
        own = self._heights(day_ahead).min(axis=0).reshape(self._problem.scenarios, -1).sum(axis=1)
        profits: Floats = own + self.day_ahead_profit @ day_ahead + self._problem.profit_constant
        return profits

    def lowest(self, day_ahead: Floats) -> Ints:
        """The index of the lowest tangent here, for each scenario and slot."""
        index: Ints = self._heights(day_ahead).argmin(axis=0) * self._per_round + np.arange(self._per_round)
        return index

    def _heights(self, day_ahead: Floats) -> Floats:
        heights: Floats = self.tangents.constant + self.tangents.slope @ day_ahead
        return heights.reshape(-1, self._per_round)

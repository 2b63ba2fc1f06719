"""What the tangents so far say of each scenario's profit.

A row without a price could be left out at no gain. So where no priced row joins two periods, the day falls
apart there, and each window of periods has a tangent of its own. Windows of different rounds can be combined,
which says far more than tangents for whole days do.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.benders.subproblem import Tangents
from vppdesk.solver.model.parts import Parts


class Estimates:
    def __init__(self, parts: Parts, periods: int) -> None:
        self._problem, self.periods = parts.problem, periods
        self.day_ahead_profit = parts.problem.profit[:, parts.day_ahead]
        self.tangents = Tangents(np.empty(0), sparse.csr_array((0, len(parts.day_ahead))))
        """In blocks, each of one window in one round, with a row for each scenario."""
        self._blocks: dict[tuple[int, int], list[int]] = {}
        """By the window's start and end, in rising order."""

    def add(self, by_cell: Tangents, joins_next: Bools) -> None:
        scenarios, known = self._problem.scenarios, len(self.tangents.constant)
        for block, window in enumerate(pairwise([0, *(np.flatnonzero(~joins_next) + 1).tolist()])):
            self._blocks.setdefault(window, []).append(known // scenarios + block)
        self._blocks = dict(sorted(self._blocks.items()))
        window_of: Ints = np.cumsum(~joins_next) - ~joins_next
        row = (window_of * scenarios + np.arange(scenarios)[:, None]).reshape(-1)
        sums = sparse.csr_array((np.ones(len(row)), (row, np.arange(len(row)))))
        self.tangents = Tangents.stack(
            [self.tangents, Tangents(np.bincount(row, by_cell.constant).astype(float), sums @ by_cell.slope)]
        )

    @property
    def windows(self) -> Bools:
        """By window and period: whether the one holds the other."""
        (start, end), periods = np.array(list(self._blocks)).T[..., None], np.arange(self.periods)
        holds: Bools = (start <= periods) & (periods < end)
        return holds

    def lowest(self, day_ahead: Floats) -> tuple[Ints, Floats]:
        """By window and scenario: the lowest tangent at this point, and its height."""
        scenarios = self._problem.scenarios
        heights = self.tangents.constant + self.tangents.slope @ day_ahead
        by_block = heights.reshape(-1, scenarios)
        chosen = [np.array(blocks)[by_block[blocks].argmin(axis=0)] for blocks in self._blocks.values()]
        index = np.array(chosen) * scenarios + np.arange(scenarios)
        return index, heights[index]

    def whole_day(self, by_window: Floats) -> Floats:
        """The least sum over windows that make up the day."""
        until = np.full((self.periods + 1, by_window.shape[1]), np.inf)
        until[0] = 0
        for (start, end), height in zip(self._blocks, by_window, strict=True):
            until[end] = np.minimum(until[end], until[start] + height)
        least: Floats = until[-1]
        return least

    def profits(self, day_ahead: Floats) -> Floats:
        own = self.whole_day(self.lowest(day_ahead)[1])
        profits: Floats = own + self.day_ahead_profit @ day_ahead + self._problem.profit_constant
        return profits

    def objective(self, day_ahead: Floats) -> float:
        """The most that it can be at a point."""
        return self._problem.preference.value(self.profits(day_ahead))

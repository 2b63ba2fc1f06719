"""Branch and bound over a warm-started relaxation.

CBC's own search spends most of its time on binaries that are fractional by accident. This one branches only
on those that the caller names, which on our models takes tens of nodes where CBC's takes thousands.
"""

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

import numpy as np

from vppdesk.core.arrays import Floats, Ints

_STRONG_CANDIDATES = 4

Fixings: TypeAlias = Mapping[int, float | tuple[float, float]]
"""By column: the value that it is held at, or the range that it is held to."""


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A relaxation's optimum, and the integers that it leaves open. Each lies strictly between two values."""

    bound: float
    values: Floats
    open: Ints


class Branchable(Protocol):
    def relax(self, fixings: Fixings) -> Relaxed | None:
        """The optimum with these binaries fixed; None if there is none."""

    def settle(self, point: Relaxed) -> bool:
        """Make a solution of a point with nothing open. True asks for its node to be relaxed again."""

    def cutoff(self, solves: int) -> float:
        """A node is worth exploring only if its bound is above this."""

    def proved(self, bound: float) -> None:
        """No solution is better than this."""


@dataclass(order=True)
class _Node:
    negative_bound: float
    fixings: Fixings = field(compare=False)
    branch: tuple[int, int, float] | None = field(default=None, compare=False)
    """The column that was fixed last, its side, and how far that moved it."""


class Tree:
    """Dives from the best open node to a leaf, choosing by pseudo-costs."""

    def __init__(self, subject: Branchable, *, look_ahead: bool = True) -> None:
        self._subject, self._look_ahead = subject, look_ahead
        self._waiting = [_Node(-math.inf, {})]
        self._closed_bound = -math.inf
        self._losses: dict[tuple[int, int], tuple[float, int]] = {}
        self._solves = 0

    @property
    def bound(self) -> float:
        return max(self._closed_bound, -self._waiting[0].negative_bound if self._waiting else -math.inf)

    def explore(self, solves: float = math.inf) -> None:
        """Go on until no node is worth exploring, or a dive ends after this many solves."""
        while self._waiting and self._solves < solves and self._is_promising(self.bound):
            node: _Node | None = heapq.heappop(self._waiting)
            while node:
                self._subject.proved(max(self.bound, -node.negative_bound))
                node = self._branch(node)
        self._subject.proved(self.bound)

    def _is_promising(self, bound: float) -> bool:
        # Below a leaf that stayed open, no node can improve the overall bound.
        return bound > max(self._subject.cutoff(self._solves), self._closed_bound)

    def _branch(self, node: _Node) -> _Node | None:
        point = self._relax(node)
        if point is None:
            return None
        if not self._is_promising(point.bound) or not len(point.open):
            if self._is_promising(point.bound) and self._subject.settle(point):
                return _Node(-point.bound, node.fixings)
            self._closed_bound = max(self._closed_bound, point.bound)
            return None
        preferred, other = self._children(node, point)
        if other.negative_bound < math.inf:
            heapq.heappush(self._waiting, other)
        return preferred if preferred.negative_bound < math.inf else None

    def _relax(self, node: _Node) -> Relaxed | None:
        self._solves += 1
        point = self._subject.relax(node.fixings)
        if point and node.branch:
            column, side, distance = node.branch
            lost, count = self._losses.get((column, side), (0.0, 0))
            self._losses[column, side] = (
                lost + max(-node.negative_bound - point.bound, 0) / distance,
                count + 1,
            )
        return point

    def _children(self, node: _Node, point: Relaxed) -> list[_Node]:
        """The two sides of the integer that promises to cost most either way, the cheaper side first."""
        below = np.floor(point.values[point.open])
        distance = np.abs((point.values[point.open] - below)[:, None] - [0, 1]).clip(1e-6)
        known = np.array(
            [[self._losses.get((column, side), (0, 0)) for side in (0, 1)] for column in point.open]
        )
        lost, count = known[..., 0], known[..., 1]
        usual = lost.sum() / count.sum() if lost.any() else 1.0
        loss = np.where(count > 0, lost / count.clip(1), usual) * distance
        ranked = np.argsort(-loss.clip(1e-6).prod(axis=1), kind="stable")[:_STRONG_CANDIDATES]

        def child(index: int, side: int) -> _Node:
            column = int(point.open[index])
            least, most = np.broadcast_to(node.fixings.get(column, (-math.inf, math.inf)), 2).tolist()
            held = (float(below[index]) + 1, most) if side else (least, float(below[index]))
            return _Node(-point.bound, {**node.fixings, column: held}, (column, side, distance[index, side]))

        sides = {index: [child(index, 0), child(index, 1)] for index in ranked}
        for index in ranked if self._look_ahead else ():
            if count[index].min() == 0:
                tried = [self._relax(side) for side in sides[index]]
                bounds = [min(found.bound, point.bound) if found else -math.inf for found in tried]
                sides[index] = [
                    _Node(-bound, side.fixings) for bound, side in zip(bounds, sides[index], strict=True)
                ]
                loss[index] = point.bound - np.array(bounds)
        best = ranked[loss[ranked].clip(1e-6, 1e12).prod(axis=1).argmax()]
        return [sides[best][side] for side in np.argsort(loss[best], kind="stable")]

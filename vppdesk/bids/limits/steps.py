"""The steps by which a bid leaves its planned volume."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vppdesk.core.arrays import Bools, Floats


class LimitStep(NamedTuple):
    price: float
    mw: float
    """Negative: the volume is that much less below the price. Positive: that much more from the price on."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LimitSteps:
    """A table with a row for each bid interval. A cell without a step is NaN."""

    mw: Floats
    """Each step's size."""
    price: Floats
    signs: tuple[int, ...]
    """By column: −1 for less below the price, 1 for more from the price on."""
    by_hand: frozenset[int] = frozenset()
    """The rows that the operator has changed. A check makes the others anew, for the dispatch it finds."""

    @classmethod
    def of(cls, rows: Sequence[Sequence[LimitStep]], by_hand: Collection[int] = ()) -> "LimitSteps":
        less, more = ([[step for step in row if step.mw * sign > 0] for row in rows] for sign in (-1, 1))
        first_more, most_more = (max(map(len, side)) for side in (less, more))
        table = np.full((len(rows), first_more + most_more, 2), np.nan)
        for first, side in ((0, less), (first_more, more)):
            for row, steps in enumerate(side):
                table[row, first : first + len(steps)] = np.reshape(steps, (-1, 2))
        signs = (-1,) * first_more + (1,) * most_more
        return cls(mw=np.abs(table[..., 1]), price=table[..., 0], signs=signs, by_hand=frozenset(by_hand))

    @cached_property
    def is_set(self) -> Bools:
        is_set: Bools = np.nan_to_num(self.mw) != 0
        return is_set

    def row(self, row: int) -> list[LimitStep]:
        return [
            LimitStep(float(self.price[row, column]), self.signs[column] * float(self.mw[row, column]))
            for column in np.flatnonzero(self.is_set[row]).tolist()
        ]

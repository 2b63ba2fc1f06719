"""A block order: accepted whole or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.core.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Block:
    name: str
    profile: int
    """The whole-day profile that it is part of, counted from 1."""
    group: str | None
    """Of the profiles in one exclusive group, at most one is accepted."""
    parent: str | None
    """It can only be accepted together with that block."""
    price: float
    """The limit on the mean price of its energy."""
    mw: Floats
    """By period. Positive sells, and no block does both."""

    def to_json(self) -> dict[str, Any]:
        named = {"name": self.name, "group": self.group, "parent": self.parent}
        return named | {"price": self.price, "mw": self.mw.tolist()}


def profile_mw(blocks: Sequence[Block], profile: int, periods: int) -> Floats:
    """What that profile's blocks trade together."""
    return sum((block.mw for block in blocks if block.profile == profile), np.zeros(periods))

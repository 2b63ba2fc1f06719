"""Block orders, and how an auction clears an exclusive group of them."""

from collections.abc import Sequence

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.schedule.block import Block


def accepted_profiles(blocks: Sequence[Block], price: Floats) -> Ints:
    """For each row of prices, the profile with the largest surplus. 0 where none has any."""
    surplus = np.zeros((1 + max((block.profile for block in blocks), default=0), len(price)))
    for block in blocks:
        own = (price - block.price) @ block.mw
        surplus[block.profile] += own.clip(0) if block.parent else own
    best: Ints = surplus.argmax(axis=0)
    return best


def has_gap(mw: Floats) -> bool:
    return bool((np.diff(np.flatnonzero(mw)) > 1).any())

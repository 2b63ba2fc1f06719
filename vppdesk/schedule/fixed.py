"""Decisions that a solve has to take as given: for checking bids, rounding them, and dispatching on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.schedule.schedule import Schedule

Volume: TypeAlias = Literal["position_mw", "curve_mw", "reserve_mw", "sold_up_mw", "sold_down_mw"]
"""A bid volume, named and shaped as on the strategy's schedule."""


@dataclass(frozen=True, eq=False)
class Either:
    """A volume that has to be one of two values in each period, such as the lots below and above."""

    lower: Floats
    upper: Floats
    blocks: Ints | None = None
    """An index for each period. Periods that share one take the same side."""
    between: Bools | None = None
    """The periods whose volume may also lie anywhere between the two."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fixed:
    volumes: Mapping[Volume, Floats | Either] = field(default_factory=dict)
    """Those that the strategy does not decide day-ahead are an error: robust's position waits for nature."""
    breakpoints: Floats | None = None
    """By period and breakpoint; needed with `curve_mw`."""
    running: Mapping[str, Bools] = field(default_factory=dict)
    product_mw: Mapping[str, Floats] = field(default_factory=dict)
    """By reserve product that is still open."""
    schedule: Schedule | None = None
    """Keep every decision that this schedule took before the scenario was known."""
    leeway_mw: Floats | float | None = None
    """Given, the dispatch keeps to the position: beyond this, by period, it misses by as little as it can."""

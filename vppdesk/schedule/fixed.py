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


@dataclass(frozen=True, eq=False)
class Near:
    """A volume that the plant misses by as little as it can. It seeks profit second."""

    mw: Floats
    leeway_mw: Floats | float = 0.0
    """A miss up to this is a remainder, and counts far less than one beyond."""
    weight: Floats | float = 1.0
    """The miss goes where this is lowest."""
    is_loose: bool = False
    """A remainder does not count at all."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fixed:
    volumes: Mapping[Volume, Floats | Either | Near] = field(default_factory=dict)
    """Those that the strategy does not decide day-ahead are an error: robust's position waits for nature."""
    breakpoints: Floats | None = None
    """By period and breakpoint; needed with `curve_mw`."""
    running: Mapping[str, Bools] = field(default_factory=dict)
    product_mw: Mapping[str, Floats] = field(default_factory=dict)
    """By reserve product that is still open."""
    schedule: Schedule | None = None
    """Keep every decision that this schedule took before the scenario was known."""
    may_cut: Bools | bool = True
    """The periods in which customers may be cut or asked to use more, but for an offer that is called."""
    is_cleared: bool = False
    """The position that is `Near` is what the auction gave. A plan on the forecast need not match it."""

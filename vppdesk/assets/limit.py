"""A constraint that may be let slip to explain an infeasible case, with the words for its miss."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from vppdesk.core.arrays import Bools
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.result import Cause

LimitKind: TypeAlias = Literal[
    "product",
    "room_for_product",
    "contract",
    "backup",
    "market",
    "position",
    "reserve",
    "connection",
    "network",
    "operating_rule",
    "supply",
    "end_level",
    "activated_end_level",
]


@dataclass(frozen=True, eq=False)
class Miss:
    amount: float
    """In its worst period, or over the day for a supply."""
    periods: Bools
    when: str
    is_over: bool
    """The constraint's left side is mostly too large, and not too small."""


@dataclass(frozen=True)
class Limit:
    kind: LimitKind
    name: str
    """Tells apart the limits of one kind."""
    explain: Callable[[Miss], Cause] = field(compare=False)
    volume: Volume | None = None
    """The bid volume that is to blame instead, if that is fixed."""

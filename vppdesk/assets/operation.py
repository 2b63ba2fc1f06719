"""What every kind of asset offers to a strategy."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import ZERO, Expr, Operand

Direction: TypeAlias = Literal["up", "down"]


@dataclass(frozen=True, eq=False)
class Flow:
    """A part of an asset's power, with the range in which it can move."""

    power: Expr
    least: Operand
    most: Operand

    def room(self, direction: Direction) -> Expr:
        return self.most - self.power if direction == "up" else self.power - self.least


@dataclass(frozen=True, eq=False, kw_only=True)
class Operation:
    """One asset's day in one dispatch, by scenario and period."""

    quantities: Mapping[str, Expr]
    """What goes into the schedule, by the field of `Dispatch`."""
    power: Expr = ZERO
    """Positive when it exports."""
    margin_per_h: Expr = ZERO
    reactive_mvar: Expr = ZERO
    flows: tuple[Flow, ...] = ()
    """The power in parts that all rise when it rises: a battery has two, anything else one."""
    feeds: Mapping[str | None, Expr] = field(default_factory=dict)
    """By store: the heat that it gives, or below zero the gas that it burns."""
    renewable: Expr = ZERO
    """The part of its power that a green-only battery may store."""
    deliverable_mwh: Expr = ZERO
    """What it could still give from its own store as each period starts."""
    unserved: Expr = ZERO
    """What is paid for at the value of lost load."""
    is_on: Expr | None = None
    """For an asset that may stop in any scenario, and has a minimum while it runs."""


@dataclass(frozen=True, eq=False)
class Headroom:
    """How far one asset could move from its power in one direction, by scenario and period."""

    limits_mw: tuple[Expr, ...]
    """It is the least of these."""
    ramp_mw_per_h: float = math.inf
    store: str | None = None
    """The asset whose level has to back the move."""


@dataclass(frozen=True, eq=False)
class Backing:
    """The energy that a store could still give, or take, on the grid's side."""

    at_first_mwh: Floats
    """As the day starts, by scenario."""
    at_end_mwh: Expr


@dataclass(frozen=True, eq=False)
class Holding:
    """The reserve that one asset holds in one direction, by period."""

    mw: Expr
    cost_per_mw_h: float


@dataclass(frozen=True, eq=False)
class Deployed:
    """An asset's day once the scenario is known, and the held reserve that it could still deliver."""

    operation: Operation
    spare_up: Expr = ZERO
    spare_down: Expr = ZERO
    fuel_store: str | None = None
    """The store whose level has to back `spare_up`."""

"""What every kind of asset offers to a strategy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import ZERO, Expr, Operand

LimitKind: TypeAlias = Literal[
    "end_level",
    "activated_end_level",
    "gas",
    "import",
    "export",
    "voltage",
    "line_mw",
    "line_mvar",
    "contract",
    "position",
    "reserve",
    "backup",
    "market",
]


@dataclass(frozen=True)
class Limit:
    """Names a constraint whose miss can explain an infeasible case."""

    kind: LimitKind
    name: str = ""


@dataclass(frozen=True, eq=False)
class Flow:
    """A part of an asset's power, with the range in which it can move."""

    power: Expr
    least: Operand
    most: Operand


@dataclass(frozen=True, eq=False)
class Operation:
    """One asset's day in one dispatch, by scenario and period."""

    source: ProfitSource
    power: Expr
    """Positive when it exports."""
    margin_per_h: Expr
    quantities: Mapping[str, Expr]
    """What goes into the schedule, by the field of `Dispatch`."""
    reactive_mvar: Expr = ZERO
    flows: tuple[Flow, ...] = ()
    """The power in parts that all rise when it rises: a battery has two, anything else one."""

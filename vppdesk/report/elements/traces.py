"""What a figure is made of. A NaN leaves a gap, and traces are drawn in the order given."""

from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

from vppdesk.core.arrays import Bools, Floats
from vppdesk.report.elements.colours import BLUE, GREY, Colour


@dataclass(frozen=True, eq=False)
class Steps:
    """One value a period, such as a power or a price."""

    name: str
    values: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    dashed: bool = False
    filled: bool = False


@dataclass(frozen=True, eq=False)
class Stacked:
    """One value a period, piled on the figure's earlier layers: upward if positive, downward if negative."""

    name: str
    values: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    group: str = ""
    """A crowded figure draws the sum of each large group."""


@dataclass(frozen=True, eq=False)
class Level:
    """A stock: its value as the day starts, then at each period's end."""

    name: str
    values: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    dashed: bool = False
    filled: bool = False
    group: str = ""


@dataclass(frozen=True, eq=False)
class Band:
    """A range in each period. Bands laid over each other make a fan."""

    name: str
    low: Floats
    high: Floats
    colour: Colour = BLUE


@dataclass(frozen=True, eq=False)
class Strands:
    """Many thin lines under one name, by scenario and period."""

    name: str
    values: Floats
    colour: Colour = GREY


@dataclass(frozen=True, eq=False)
class Marks:
    """Periods to shade."""

    name: str
    chosen: Bools
    colour: Colour = GREY


@dataclass(frozen=True)
class Rule:
    """A dashed line across the figure, such as a limit or a mean. Only an x-y figure has vertical ones."""

    name: str
    value: float
    colour: Colour = GREY
    _: KW_ONLY
    vertical: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    name: str
    x: Floats
    y: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    dashed: bool = False
    markers: bool = False
    joined: bool = True


@dataclass(frozen=True, eq=False)
class Staircase:
    """`values[n]` holds from `edges[n]` to `edges[n + 1]`. The edges never fall."""

    name: str
    edges: Floats
    values: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Histogram:
    """A bar of height `values[n]` from `edges[n]` to `edges[n + 1]`."""

    name: str
    edges: Floats
    values: Floats
    colour: Colour = BLUE


@dataclass(frozen=True, eq=False)
class Bars:
    """One value a category."""

    name: str
    values: Floats
    colour: Colour = BLUE
    _: KW_ONLY
    negative_colour: Colour | None = None


DayTrace: TypeAlias = Steps | Stacked | Level | Band | Strands | Marks | Rule
XYTrace: TypeAlias = Line | Staircase | Histogram | Rule
Trace: TypeAlias = DayTrace | XYTrace | Bars

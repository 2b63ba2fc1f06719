"""Colours by name. The window decides what each looks like in the light and the dark theme."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Hue: TypeAlias = Literal["ink", "grey", "blue", "sky", "green", "yellow", "orange", "red", "pink", "violet"]


@dataclass(frozen=True)
class Colour:
    hue: Hue
    shade: int = 0
    """Tells apart the assets of one kind: 0 is the hue itself, the others are lighter and darker."""


INK = Colour("ink")
GREY = Colour("grey")
BLUE = Colour("blue")
SKY = Colour("sky")
GREEN = Colour("green")
YELLOW = Colour("yellow")
ORANGE = Colour("orange")
RED = Colour("red")
PINK = Colour("pink")
VIOLET = Colour("violet")

_CYCLE = (BLUE, ORANGE, GREEN, PINK, VIOLET, RED, SKY, YELLOW)


def nth_colour(index: int) -> Colour:
    """For things that are not assets, such as plans or the values of a sweep."""
    return Colour(_CYCLE[index % len(_CYCLE)].hue, index // len(_CYCLE))

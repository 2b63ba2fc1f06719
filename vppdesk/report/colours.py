"""Colours by name. The window decides what each looks like in the light and the dark theme."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, TypeAlias

from vppdesk.case import Case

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
_HUE_OF_KIND: dict[str, Hue] = {
    "Wind": "sky",
    "Solar": "yellow",
    "Other renewables": "blue",
    "Batteries": "green",
    "Generators": "red",
    "Gas stores": "violet",
    "Loads": "pink",
}


def nth_colour(index: int) -> Colour:
    """For things that are not assets, such as plans or the values of a sweep."""
    return Colour(_CYCLE[index % len(_CYCLE)].hue, index // len(_CYCLE))


def asset_kinds(case: Case) -> dict[str, str]:
    """Each asset's kind in the plural, under which a crowded chart adds it up."""
    renewable = {"wind": "Wind", "solar": "Solar"}
    return {
        **{row.name: renewable.get(row.kind, "Other renewables") for row in case.renewables},
        **{row.name: "Batteries" for row in case.batteries},
        **{row.name: "Generators" for row in case.generators},
        **{row.name: "Gas stores" for row in case.gas_stores},
        **{row.name: "Loads" for row in case.loads},
    }


def asset_colours(case: Case) -> dict[str, Colour]:
    """One colour an asset: the hue of its kind, shaded by its place among that kind."""
    seen: Counter[str] = Counter()
    colours = {}
    for name, kind in asset_kinds(case).items():
        colours[name] = Colour(_HUE_OF_KIND[kind], seen[kind])
        seen[kind] += 1
    return colours

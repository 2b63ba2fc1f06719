"""The price-maker strategy's schedule, traits and options."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from vppdesk.core.arrays import Floats
from vppdesk.core.problems import Problem
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.spec import Options, Traits

if TYPE_CHECKING:
    from vppdesk.case import Case


@dataclass(frozen=True, eq=False, kw_only=True)
class PriceMakerSchedule(Schedule):
    """Its one scenario is the forecast, and its position the net export."""

    price: Floats
    """The clearing price with the plant's position, by period."""
    price_without_plant: Floats
    at_cost_position_mw: Floats
    """What would clear if the plant bid at cost, as in a competitive market."""
    at_cost_price: Floats
    at_cost_profit: float

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        return super().bid_columns() | {("Price", "¤/MWh"): self.price}


class PriceMakerOptions(Options):
    """It has none: the rivals' curves say everything."""

    traits: ClassVar[Traits] = Traits(
        schedule=PriceMakerSchedule,
        volumes=("position_mw",),
        scenarios="none",
        uses=frozenset({"rival_curves"}),
        examples={
            "price-maker": (
                "A plant that moves the price",
                "Your volume is large enough to move the price, and you can estimate the rivals' curves.",
            )
        },
    )

    def problems(self, case: "Case") -> Iterator[Problem]:
        floor, cap = case.market.price_floor, case.market.price_cap
        for key in ("price_floor", "price_cap"):
            if getattr(case.market, key) is None:
                yield Problem(("market", key), "is missing. The price-maker strategy needs it.")
        if day := case.readable_day:
            floor, cap = -math.inf if floor is None else floor, math.inf if cap is None else cap
            yield from _rivals_fit_the_market(case, day.periods, floor, cap)


def _rivals_fit_the_market(case: "Case", periods: int, floor: float, cap: float) -> Iterator[Problem]:
    covered = set()
    for index, step in enumerate(case.rival_curves):
        covered.add(step.period)
        if step.period and step.period > periods:
            yield Problem(("rival_curves", index, "period"), f"the day has only {periods} periods.")
        if step.price < floor or step.price > cap:
            message = f"{step.price:g} is outside the market's floor and cap, {floor:g} to {cap:g}."
            yield Problem(("rival_curves", index, "price"), message)
    if not case.rival_curves:
        yield Problem(("rival_curves",), "the price-maker strategy needs the rivals' offers and bids.")
    elif bare := [str(period) for period in range(1, periods + 1) if period not in covered]:
        message = f"there is nobody to trade with in period {', '.join(bare[:8])}{' …' * (len(bare) > 8)}."
        yield Problem(("rival_curves",), message, "warning")

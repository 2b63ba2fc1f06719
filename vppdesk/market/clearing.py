"""A uniform-price auction that maximises welfare, seen from a plant that adds its own volume to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.market.spec import RivalStep

if TYPE_CHECKING:
    from vppdesk.case import Case


@dataclass(frozen=True, eq=False)
class ResidualDemand:
    """One period's residual demand. At `price[k]` the market takes any net export from `least_mw[k]` to
    `most_mw[k]`. Prices fall along the arrays and each step begins where the one before it ends.
    """

    price: Floats
    least_mw: Floats
    most_mw: Floats

    def price_range(self, net_export_mw: float, tolerance_mw: float = 1e-9) -> tuple[float, float]:
        """The lowest and highest price that clear with this net export; NaN if none does."""
        fits = (self.least_mw - tolerance_mw <= net_export_mw) & (
            net_export_mw <= self.most_mw + tolerance_mw
        )
        return (float(self.price[fits][-1]), float(self.price[fits][0])) if fits.any() else (np.nan, np.nan)

    def clearing_price(self, net_export_mw: float = 0.0, tolerance_mw: float = 1e-9) -> float:
        """Where several prices clear: the highest for a plant that sells, else the lowest."""
        lowest, highest = self.price_range(net_export_mw, tolerance_mw)
        return highest if net_export_mw > tolerance_mw else lowest

    def within(self, least_mw: float, most_mw: float) -> "ResidualDemand":
        """The part that a plant with this range can reach."""
        kept = (self.most_mw >= least_mw) & (self.least_mw <= most_mw)
        return ResidualDemand(
            self.price[kept],
            self.least_mw[kept].clip(least_mw, most_mw),
            self.most_mw[kept].clip(least_mw, most_mw),
        )


def staircase(steps: Iterable[RivalStep], price_floor: float, price_cap: float) -> ResidualDemand:
    """The residual demand that one period's offers and bids leave."""
    rows = [(price_floor, 0.0, 0.0), (price_cap, 0.0, 0.0)]
    rows += [(step.price, step.mw * (step.side == "sell"), step.mw * (step.side == "buy")) for step in steps]
    prices, offered, bid = np.array(rows).T
    falling, level = np.unique(-prices, return_inverse=True)
    # Each step down in price brings in the bids there and drives out the offers.
    edges = np.concatenate([[0.0], np.cumsum(np.bincount(level, offered + bid))]) - offered.sum()
    edges = edges.round(9)  # Sums of decimal volumes must meet exactly where the curves touch.
    return ResidualDemand(-falling + 0.0, edges[:-1], edges[1:])


def staircases(case: "Case") -> list[ResidualDemand]:
    """One for each period. Without a floor or a cap, the rivals' own extreme prices stand in."""
    by_period: list[list[RivalStep]] = [[] for _ in range(case.delivery.periods)]
    for step in case.rival_curves:
        if step.period <= len(by_period):
            by_period[step.period - 1].append(step)
    prices = [step.price for step in case.rival_curves] or [0.0]
    floor = min(prices) if case.market.price_floor is None else case.market.price_floor
    cap = max(prices) if case.market.price_cap is None else case.market.price_cap
    return [staircase(steps, floor, cap) for steps in by_period]

"""A uniform-price auction of the rivals' steps, cleared here from its definition."""

from dataclasses import dataclass

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Auction:
    """One period. Steps are sorted by price; an offer's MW are positive and a bid's negative."""

    prices: Floats
    mw: Floats

    def least_accepted(self, price: Floats | float) -> Floats:
        """What the plant sells at that price if it loses every tie: bids above it, less offers up to it."""
        passed = np.concatenate([[0.0], np.abs(self.mw).cumsum()])
        noise = 1e-12 * np.maximum(np.abs(price), 1.0)
        left: Floats = (
            -self.mw[self.mw < 0].sum() - passed[np.searchsorted(self.prices, price + noise, "right")]
        )
        return left

    def mirrored(self) -> "Auction":
        """The same auction with prices and sides reversed, in which the plant's purchase is a sale."""
        return Auction(-self.prices[::-1], -self.mw[::-1])

    def miss(self, price: float, position_mw: float) -> float:
        """How far a position is from those that clear at a price. At most 0 if it is one of them."""
        too_little = self.least_accepted(price) - position_mw
        too_much = self.mirrored().least_accepted(-price) + position_mw
        return float(max(too_little, too_much))

    def clear(self, bid_price: float, bid_mw: float, tolerance_mw: float) -> tuple[float, float]:
        """The price and the accepted volume with the plant's bid, which loses every tie."""
        if bid_mw < 0:
            price, accepted = self.mirrored().clear(-bid_price, -bid_mw, tolerance_mw)
            return -price, -accepted
        accepted = float(np.clip(self.least_accepted(bid_price), 0, bid_mw))
        candidates = np.concatenate([[bid_price], self.prices[self.prices > bid_price]])
        clears = self.least_accepted(candidates) <= accepted + tolerance_mw
        return float(candidates[clears.argmax()]), accepted


def auctions(case: Case) -> list[Auction]:
    """By period."""
    steps = np.array(
        [
            (step.period, step.price, step.mw if step.side == "sell" else -step.mw)
            for step in case.rival_curves
        ]
    ).reshape(-1, 3)
    steps = steps[np.argsort(steps[:, 1])]
    in_period = (steps[steps[:, 0] == period + 1] for period in range(case.delivery.periods))
    return [Auction(rows[:, 1], rows[:, 2]) for rows in in_period]

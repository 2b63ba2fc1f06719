"""One product's energy bid: a net volume that rises in steps with the price."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from vppdesk.bids.limits.steps import LimitStep
from vppdesk.market.rules import MarketRules


class Point(NamedTuple):
    price: float | None
    """None: at any price."""
    volume_mw: float


class Order(NamedTuple):
    side: Literal["sell", "buy"]
    limit: float | None
    """The least price for a sale and the most for a purchase. None: at any price."""
    size_mw: float


@dataclass(frozen=True)
class Curve:
    """`volumes_mw[n]` holds from `prices[n - 1]` on. Selling is positive."""

    volumes_mw: tuple[float, ...]
    prices: tuple[float, ...] = ()

    @classmethod
    def of(cls, volumes_mw: Sequence[float], prices: Sequence[float], rules: MarketRules) -> "Curve":
        """Leaves out the bands that no allowed price reaches and the steps of no height."""
        floor = -np.inf if rules.price_floor is None else rules.price_floor
        cap = np.inf if rules.price_cap is None else rules.price_cap
        kept: list[tuple[float, float]] = []
        for volume, (start, end) in zip(volumes_mw, pairwise([-np.inf, *prices, np.inf]), strict=True):
            if start < end and floor < end and start <= cap and not (kept and kept[-1][1] == volume):
                kept.append((start, volume))
        return cls(tuple(volume for _, volume in kept), tuple(start for start, _ in kept[1:]))

    def with_steps(self, steps: Sequence[LimitStep], rules: MarketRules) -> "Curve":
        prices = sorted({*self.prices, *(step.price for step in steps)})
        volumes = [
            self._volume_from(start) + sum(mw for price, mw in steps if (start >= price) == (mw > 0))
            for start in (-np.inf, *prices)
        ]
        return Curve.of([round(mw, 9) + 0.0 for mw in volumes], prices, rules) if steps else self

    def points(self, rules: MarketRules) -> list[Point]:
        """As they are submitted: the corners for an exchange that draws lines, else each step's start."""
        points = [Point(rules.price_floor, self.volumes_mw[0])]
        for price, volume in zip(self.prices, self.volumes_mw[1:], strict=True):
            if rules.curve == "linear" and (foot := _tick_below(price, rules)) != points[-1].price:
                points.append(Point(foot, points[-1].volume_mw))
            points.append(Point(price, volume))
        if rules.curve == "linear" and rules.price_cap not in (None, points[-1].price):
            points.append(Point(rules.price_cap, points[-1].volume_mw))
        return points

    def orders(self, rules: MarketRules) -> list[Order]:
        """Single orders that add up to the curve at every price on the tick."""
        orders = [Order("buy", None, -self.volumes_mw[-1]), Order("sell", None, self.volumes_mw[0])]
        for price, (below, above) in zip(self.prices, pairwise(self.volumes_mw), strict=True):
            orders.append(Order("buy", _tick_below(price, rules), round(min(above, 0) - min(below, 0), 9)))
            orders.append(Order("sell", price, round(max(above, 0) - max(below, 0), 9)))
        return [order for order in orders if order.size_mw > 0]

    def cleared_mw(self, price: float, rules: MarketRules) -> float:
        """What the exchange allots at a price. An order at exactly its limit counts as filled."""
        if rules.curve == "orders":
            return sum(_filled_mw(order, price) for order in self.orders(rules)) + 0.0
        if rules.curve == "linear" and self.prices:
            corners = np.array([point for point in self.points(rules) if point.price is not None])
            return round(float(np.interp(price, corners[:, 0], corners[:, 1])), 9)
        return self._volume_from(price)

    def _volume_from(self, price: float) -> float:
        return self.volumes_mw[sum(start <= price for start in self.prices)]


def limit_curve(volume_mw: float, limit: float, rules: MarketRules) -> Curve:
    """A sale at or above a price, or a purchase at or below it."""
    if volume_mw >= 0:
        return Curve.of([0.0, volume_mw], [limit], rules)
    return Curve.of([volume_mw, 0.0], [round(limit + rules.price_tick, 9)], rules)


def most_steps(rules: MarketRules) -> int | None:
    """How many steps a curve can always have within the market's limit on points."""
    if rules.most_points is None:
        return None
    return (rules.most_points - 2) // 2 if rules.curve == "linear" else rules.most_points - 1


def _tick_below(price: float, rules: MarketRules) -> float:
    return round(price - rules.price_tick, 9) + 0.0


def _filled_mw(order: Order, price: float) -> float:
    sign = 1 if order.side == "sell" else -1
    return sign * order.size_mw if order.limit is None or sign * (price - order.limit) >= 0 else 0.0

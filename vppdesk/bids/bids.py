"""What is submitted for one day: energy bids by bid interval, and reserve offers by product."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from vppdesk.bids.curve import Curve, limit_curve
from vppdesk.bids.limits.steps import LimitSteps
from vppdesk.bids.offers.offer import ProductOffers
from vppdesk.bids.products import Product, first_periods, mean_over, products
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.market.blocks import accepted_profiles
from vppdesk.market.rulebook import market_rules, reserve_rules
from vppdesk.market.rules import MarketRules, ReserveRules
from vppdesk.schedule.block import Block, profile_mw
from vppdesk.schedule.fixed import Volume
from vppdesk.strategies.trader import Form


@dataclass(frozen=True, eq=False, kw_only=True)
class ReserveOffer:
    volume: Volume
    """The schedule's name for it."""
    direction: Literal["up", "down"]
    mw: Floats
    """By reserve product."""
    price: Floats
    """What the schedule counts on earning, by reserve product."""
    price_unit: str
    contracted: bool = False
    """A signed plan: it is listed as it is, by period."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Bids:
    """Selling is positive. Change them with `dataclasses.replace`, then pass them to `check_bids`."""

    case: Case
    rules: MarketRules
    reserve_rules: ReserveRules | None
    form: Form
    volume_mw: Floats
    """By bid interval and price band. Only curves have more than one band."""
    price: Floats
    """By bid interval: none for a volume, the limit price, or where each band but the first starts."""
    reserve: tuple[ReserveOffer, ...] = ()
    offers: tuple[ProductOffers, ...] = ()
    """For the reserve products that are still open. The energy bids leave room for all of them."""
    limits: LimitSteps | None = None
    """Steps beyond the lowest and the highest band, where the case asks for limit prices."""
    blocks: tuple[Block, ...] = ()
    """On top of the volumes. A check makes them anew if the volumes have changed."""

    @cached_property
    def intervals(self) -> tuple[Product, ...]:
        return products(self.case.delivery, self.case.bid_minutes)

    @cached_property
    def products(self) -> tuple[Product, ...]:
        """The exchange's periods. A longer bid interval is bid in each of those that it covers."""
        return products(self.case.delivery, self.rules.product_minutes or self.case.bid_minutes)

    @cached_property
    def reserve_products(self) -> tuple[Product, ...]:
        return reserve_products(self.case, self.reserve_rules)

    @cached_property
    def rows(self) -> list[int]:
        """For each product, the bid interval that holds it."""
        rows: list[int] = self.case.delivery.intervals(self.case.bid_minutes)[
            first_periods(self.products)
        ].tolist()
        return rows

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        """By product."""
        return tuple(self.curve(row) for row in self.rows)

    @property
    def has_curves(self) -> bool:
        """Whether they are written as points, and not as one volume a product."""
        return self.form == "curve" or bool(self.limits and self.limits.is_set.any())

    @property
    def is_empty(self) -> bool:
        """Whether no energy is traded at any price."""
        return not (self.volume_mw.any() or self.blocks or (self.limits and self.limits.is_set.any()))

    def curve(self, row: int) -> Curve:
        """A bid interval's, as it is submitted."""
        planned = self.planned_curve(row)
        return planned.with_steps(self.limits.row(row), self.rules) if self.limits else planned

    def planned_curve(self, row: int) -> Curve:
        """Without the steps of `limits`."""
        volumes, prices = self.volume_mw[row].tolist(), self.price[row].tolist()
        if self.form == "limit":
            return limit_curve(volumes[0], prices[0], self.rules)
        return Curve.of(volumes, prices, self.rules)

    def cleared_mw(self, price: Floats) -> Floats:
        """What the exchange allots in each product, given the price in each of the case's periods."""
        pairs = zip(self.curves, mean_over(price, self.products).round(9).tolist(), strict=True)
        blocks_mw = profile_mw(self.blocks, accepted_profiles(self.blocks, price[None])[0], len(price))
        curves_mw = np.array([curve.cleared_mw(at, self.rules) for curve, at in pairs])
        cleared: Floats = curves_mw + blocks_mw[first_periods(self.products)]
        return cleared


def reserve_products(case: Case, rules: ReserveRules | None) -> tuple[Product, ...]:
    return products(case.delivery, (rules and rules.product_minutes) or case.step_minutes)


def offer_rules(case: Case) -> ReserveRules | None:
    """Those of the case's reserve product. Without one, offers go by period in the energy market's lots."""
    market = market_rules(case)
    by_period = ReserveRules(format=1, title=market.title, lot_mw=market.lot_mw) if market.lot_mw else None
    return reserve_rules(case) or by_period

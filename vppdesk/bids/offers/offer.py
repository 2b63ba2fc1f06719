"""What is offered of one reserve product, and what its auction awards."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from vppdesk.bids.lots import is_multiple
from vppdesk.bids.products import Product, by_period, mean_over, products
from vppdesk.case import Case
from vppdesk.case.edit.awards import Award
from vppdesk.core.arrays import Floats
from vppdesk.market.reserve.products import ProductTerms


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductOffers:
    """One offer for each block of the day, of which some are for no MW. Prices are per MW and hour."""

    terms: ProductTerms
    mw: Floats
    price: Floats
    cost: Floats
    """The opportunity cost, with the product's own cost."""
    ratios: Floats
    """How the auction's price may fall, as a multiple of its forecast."""
    chances: Floats
    """Of each of the `ratios`."""
    planned_mw: Floats
    """What the schedule holds. Any less can be held too."""
    notes: tuple[str, ...] = ()

    @cached_property
    def blocks(self) -> tuple[Product, ...]:
        return blocks_of(self.terms)

    @property
    def forecast(self) -> Floats:
        return mean_over(self.terms.price, self.blocks)

    @property
    def chance(self) -> Floats:
        """That each is accepted."""
        return (self.forecast[:, None] * self.ratios >= self.price[:, None] - 1e-9) @ self.chances

    @property
    def hours_quoted(self) -> Floats:
        return hours_quoted(self.terms)

    def faults(self) -> Iterator[str]:
        """Why edited offers may not go out."""
        lot, rules = self.terms.lot_mw, self.terms.rules
        least = rules.smallest_step_mw or 0.0
        for block, mw, most, price in zip(
            self.blocks, self.mw, self.planned_mw, self.price * self.hours_quoted, strict=True
        ):
            where = f"{self.terms.name}, {block.span}:"
            if not 0 <= mw <= most + 1e-9:
                yield f"{where} the MW must be from 0 to the {most:g} that the schedule holds."
            elif lot and not is_multiple(mw, lot):
                yield f"{where} the MW must be a multiple of {lot:g}."
            elif 0 < mw < least:
                yield f"{where} {rules.title} takes no offer below {least:g} MW."
            elif mw and not (np.isfinite(price) and is_multiple(price, rules.price_tick)):
                yield f"{where} the price must be a multiple of {rules.price_tick:g}."

    def doubts(self) -> Iterator[str]:
        if (cheap := (self.mw > 0) & (self.price < self.cost - 1e-9)).any():
            when = self.terms.case.delivery.spans(cheap[self.terms.block])
            yield f"{self.terms.name} is offered below its opportunity cost, {when}."

    def cleared(self, price: Floats) -> Award:
        """Given the clearing or highest accepted price by period. An offer at or below it is taken whole."""
        marginal = mean_over(price, self.blocks)
        paid = self.price if self.terms.pricing == "as-bid" else marginal
        is_accepted = self.price <= marginal + 1e-9
        return Award(by_period(self.mw * is_accepted, self.blocks), by_period(paid, self.blocks))


def blocks_of(terms: ProductTerms) -> tuple[Product, ...]:
    return products(terms.case.delivery, terms.product_minutes)


def hours_quoted(terms: ProductTerms) -> Floats:
    """By block, the hours that its rules quote a price for."""
    return np.array(
        [block.hours if terms.rules.price_per == "product" else 1.0 for block in blocks_of(terms)]
    )


def awards_of(offers: Iterable[ProductOffers], actual: Mapping[str, Floats]) -> dict[str, Award]:
    """On a day whose series are the case's but for these."""
    return {own.terms.name: own.cleared(_real_price(own.terms, actual)) for own in offers}


def _real_price(terms: ProductTerms, actual: Mapping[str, Floats]) -> Floats:
    return actual.get(name, terms.price) if isinstance(name := terms.row.price, str) else terms.price


def offers_json(offers: Iterable[ProductOffers]) -> list[dict[str, Any]]:
    return [
        {
            "product": own.terms.name,
            "period": block.periods.start + 1,
            "periods": len(block.periods),
            "mw": float(mw),
            "price": float(price),
            "opportunity_cost": round(float(cost), 4),
        }
        for own in offers
        for block, mw, price, cost in zip(own.blocks, own.mw, own.price, own.cost, strict=True)
        if mw
    ]


def awaited_awards(case: Case) -> list[str]:
    """A sentence for energy bids that are made too early, if these are."""
    names = ", ".join(row.name for row in case.reserve_products if row.awarded_mw is None)
    text = "Energy is bid last: these bids count on every offer being accepted."
    return [f"There are no awards yet of {names}. {text}"] * bool(names)

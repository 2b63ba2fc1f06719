"""Offers as a table: a line for each, under the names, units and lots of its rules."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from vppdesk.bids.offers.offer import ProductOffers
from vppdesk.bids.products import Product
from vppdesk.core.io.sheets import MONEY, Sheet, SheetColumn
from vppdesk.market.reserve.products import ProductTerms

OFFER_SHEET = "Reserve offers"

_PRICING = {
    "marginal": "It is paid the clearing price, so each offer asks its opportunity cost.",
    "as-bid": "It is paid as bid, so each offer asks the price with the best expected gain.",
}


class OfferLine(NamedTuple):
    """Its prices are in the `unit` of the product's rules."""

    terms: ProductTerms
    code: str
    block: Product
    unit: str
    mw: float
    price: float
    cost: float
    forecast: float
    chance: float


def price_unit(terms: ProductTerms) -> str:
    return f"{terms.case.market.currency}/MW" + "/h" * (terms.rules.price_per == "hour")


def offer_lines(offers: Sequence[ProductOffers]) -> list[OfferLine]:
    """With those for no MW."""
    lines = []
    for own in offers:
        unit, hours = price_unit(own.terms), own.hours_quoted
        prices = (own.price * hours).round(6), (own.cost * hours).round(2), (own.forecast * hours).round(2)
        rows = np.array([own.mw, *prices, own.chance]).T.tolist()
        for code, block, row in zip(own.terms.codes, own.blocks, rows, strict=True):
            lines.append(OfferLine(own.terms, code, block, unit, *row))
    return lines


def offer_columns(offers: Sequence[ProductOffers]) -> list[SheetColumn]:
    """The last is left for the awards, which can be read back from it."""
    lines = [line for line in offer_lines(offers) if line.mw]
    return [
        SheetColumn("Delivery day", [line.terms.case.day for line in lines]),
        SheetColumn("Name", [line.terms.name for line in lines]),
        SheetColumn("Product", [line.code for line in lines]),
        SheetColumn("Time", [line.block.span for line in lines]),
        SheetColumn("Offered (MW)", [line.mw for line in lines]),
        SheetColumn("Price", [line.price for line in lines], "#,##0.00####"),
        SheetColumn("Price unit", [line.unit for line in lines]),
        SheetColumn("Opportunity cost", [line.cost for line in lines], MONEY),
        SheetColumn("Forecast price", [line.forecast for line in lines], MONEY),
        SheetColumn("Chance (%)", [round(100 * line.chance) for line in lines]),
        SheetColumn("Awarded (MW)", [None] * len(lines)),
    ]


def offer_sheet(offers: Sequence[ProductOffers], facts: Sequence[tuple[str, Any]]) -> Sheet:
    title = f"Reserve offers: {offers[0].terms.case.name}"
    return Sheet(OFFER_SHEET, offer_columns(offers), title, [*facts, *_facts(offers)], frozen_columns=3)


def _facts(offers: Sequence[ProductOffers]) -> Iterator[tuple[str, str]]:
    for terms in (own.terms for own in offers):
        gate = f" Its gate closes {terms.closes:%Y-%m-%d %H:%M %Z}." if terms.closes else ""
        per = " Its prices are for the whole block." * (terms.rules.price_per == "product")
        yield terms.name, f"{terms.rules.title}.{gate} {_PRICING[terms.pricing]}{per}"
    if len({own.terms.closes for own in offers}) > 1:
        yield (
            "Note",
            "A later gate's offers assume that the earlier ones are accepted. Solve again before it.",
        )
    yield from (("Note", note) for own in offers for note in own.notes)

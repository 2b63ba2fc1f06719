"""One gate's offers and awards as a table, a row for each product and block, and what an edit makes of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.bids import ProductOffers
from vppdesk.bids.offers.offer import blocks_of, hours_quoted
from vppdesk.bids.offers.sheets import price_unit
from vppdesk.case import Document
from vppdesk.case.edit.awards import with_award
from vppdesk.core.arrays import Floats
from vppdesk.market.reserve.products import ProductTerms
from vppdesk.report.elements.table import Table, TableColumn

from ...kit.tables.sheet import Cell
from ...kit.text import tr

OFFERED, PRICE, AWARDED = 2, 3, 5


@dataclass(frozen=True, eq=False)
class GateGrid:
    products: tuple[ProductTerms, ...]
    offers: Mapping[str, ProductOffers]
    """Of the result, where it has them for this day."""
    sent: Mapping[str, Mapping[str, float]]
    """By product and code: the MW in the last export."""

    def table(self) -> Table:
        units = {price_unit(terms) for terms in self.products}
        unit = units.pop() if len(units) == 1 else ""
        figures = np.concatenate([self._figures(terms) for terms in self.products], axis=1)
        headings = [(tr("Offered"), "MW"), (tr("Price"), unit), (tr("Opportunity cost"), unit)]
        headings += [(tr("Awarded"), "MW"), (tr("Forecast"), unit), (tr("Chance"), "%")]
        times = [block.span for terms in self.products for block in blocks_of(terms)]
        columns = [
            TableColumn(tr("Name"), "", [terms.name for terms in self.products for _ in terms.codes]),
            TableColumn(tr("Time"), "", times),
            *(TableColumn(*heading, values) for heading, values in zip(headings, figures, strict=True)),
        ]
        return Table(tr("Offers"), columns)

    def offered_mw(self, terms: ProductTerms) -> Floats:
        """By block: what was exported last, or else what stands offered. NaN if neither is known."""
        if terms.name in self.sent:
            return np.array([self.sent[terms.name].get(code, 0.0) for code in terms.codes])
        return self.offers[terms.name].mw if terms.name in self.offers else np.full(len(terms.codes), np.nan)

    def edited_offers(self, values: Mapping[Cell, float]) -> dict[str, ProductOffers]:
        edited = {}
        for terms, (mw, price) in self._entered(values, OFFERED, PRICE):
            if (own := self.offers.get(terms.name)) and (mw or price):
                quoted = _with(own.price * own.hours_quoted, price)
                edited[terms.name] = replace(
                    own, mw=np.nan_to_num(_with(own.mw, mw)), price=quoted / own.hours_quoted
                )
        return edited

    def with_awards(self, document: Document, values: Mapping[Cell, float]) -> Document:
        """A block that was offered stays empty until its award is typed, so that none is passed over."""
        for terms, (typed,) in self._entered(values, AWARDED):
            if typed:
                blank = np.where(self.offered_mw(terms) == 0, 0.0, np.nan)
                mw = _with(blank if terms.is_open else _awarded_mw(terms), typed)
                document = with_award(document, terms.index, None if np.isnan(mw).all() else mw[terms.block])
        return document

    def _figures(self, terms: ProductTerms) -> Floats:
        figures = np.full((6, len(terms.codes)), np.nan)
        if own := self.offers.get(terms.name):
            hours, is_offered = hours_quoted(terms), np.where(own.mw > 0, 1.0, np.nan)
            prices = (own.price * hours).round(6), (own.cost * hours).round(2)
            figures[:3] = own.mw, *(price * is_offered for price in prices)
            figures[4:] = (own.forecast * hours).round(2), (100 * own.chance).round() * is_offered
        else:
            figures[0] = self.offered_mw(terms)
        figures[3] = _awarded_mw(terms)
        return figures

    def _entered(
        self, values: Mapping[Cell, float], *columns: int
    ) -> Iterator[tuple[ProductTerms, list[dict[int, float]]]]:
        """For each product and each of the columns, the new values by block."""
        first = 0
        for terms in self.products:
            rows = range(first, first + len(terms.codes))
            yield (
                terms,
                [{row - first: values[row, at] for row in rows if (row, at) in values} for at in columns],
            )
            first = rows.stop


def _awarded_mw(terms: ProductTerms) -> Floats:
    mw = terms.awarded_mw
    return (
        np.full(len(terms.codes), np.nan)
        if mw is None or mw.shape != terms.block.shape
        else terms.by_block(mw)
    )


def _with(values: Floats, changes: Mapping[int, float]) -> Floats:
    return np.array([changes.get(at, value) for at, value in enumerate(values)])

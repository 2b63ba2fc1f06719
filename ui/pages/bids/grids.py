"""The bids as the page's editable tables, and edits back into bids."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.bids import Bids
from vppdesk.bids.export.tables import product_codes
from vppdesk.bids.products import Product, mean_over
from vppdesk.bids.unrounded import expected_price
from vppdesk.bids.validation.faults import BidField, Fault
from vppdesk.case import Problem
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of

from ...kit.text import sentence, tr

Source = tuple[BidField, int]
"""A field of the bids, and the band, step or offer within it."""


@dataclass(frozen=True)
class Grid:
    table: Table
    sources: Mapping[int, Source]
    """For each column that shows the bids' own numbers."""
    editable: tuple[int, ...]

    def problems(self, faults: Iterable[Fault]) -> dict[tuple[int, int], Problem]:
        column_of = {source: column for column, source in self.sources.items()}
        return {
            (cell.row, column_of[cell.field, cell.column]): Problem((), sentence(fault.message))
            for fault in faults
            if (cell := fault.cell) and (cell.field, cell.column) in column_of
        }

    def edited(self, bids: Bids, values: Mapping[tuple[int, int], float]) -> Bids:
        """The very same bids if no number differs."""
        arrays, changed = {field: array.copy() for field, array in _arrays(bids).items()}, set()
        for (row, column), value in values.items():
            field, index = self.sources[column]
            if not np.array_equal(arrays[field][row, index], value, equal_nan=True):
                changed.add((field, row))
            arrays[field][row, index] = value
        if limits := bids.limits:
            by_hand = limits.by_hand | {row for field, row in changed if field in ("limit_mw", "limit_price")}
            limits = replace(limits, mw=arrays["limit_mw"], price=arrays["limit_price"], by_hand=by_hand)
        offers = zip(bids.reserve, arrays["reserve"].T, strict=True)
        reserve = tuple(replace(offer, mw=mw) for offer, mw in offers)
        new = replace(
            bids, volume_mw=arrays["volume_mw"], price=arrays["price"], reserve=reserve, limits=limits
        )
        return new if changed else bids


def _arrays(bids: Bids) -> dict[BidField, Floats]:
    reserve_mw = np.array([offer.mw for offer in bids.reserve]).T
    arrays: dict[BidField, Floats] = {"volume_mw": bids.volume_mw, "price": bids.price, "reserve": reserve_mw}
    if bids.limits:
        arrays |= {"limit_mw": bids.limits.mw, "limit_price": bids.limits.price}
    return arrays


def energy_grid(bids: Bids, schedule: Schedule | None = None) -> Grid:
    """With a schedule, its own volumes and prices follow, for comparison."""
    unit = f"{bids.case.market.currency}/MWh"
    columns, sources = _times(bids.intervals), dict[int, Source]()

    def add(name: str, field: BidField, index: int) -> None:
        sources[len(columns)] = (field, index)
        columns.append(
            TableColumn(name, "MW" if field.endswith("mw") else unit, _arrays(bids)[field][:, index])
        )

    if bids.form == "curve":
        for band in range(bids.volume_mw.shape[1]):
            if band:
                add(tr("From price {number}").format(number=band + 1), "price", band - 1)
            add(tr("Volume {number}").format(number=band + 1), "volume_mw", band)
    else:
        sides = [tr("Sell") if mw > 0 else tr("Buy") if mw < 0 else "" for mw in bids.volume_mw[:, 0]]
        columns.append(TableColumn(tr("Side"), "", sides))
        add(tr("Volume"), "volume_mw", 0)
        if bids.form == "limit":
            add(tr("Limit price"), "price", 0)
    for index, sign in enumerate(bids.limits.signs if bids.limits else ()):
        add(tr("Less by") if sign < 0 else tr("More by"), "limit_mw", index)
        add(tr("below") if sign < 0 else tr("from"), "limit_price", index)
    if schedule and not bids.has_curves:
        columns.append(TableColumn(tr("Schedule"), "MW", mean_over(schedule.position_mw, bids.intervals)))
    if schedule:
        price = mean_over(expected_price(bids.case, schedule), bids.intervals)
        columns.append(TableColumn(tr("Expected price"), unit, price.round(2)))
    # Where the energy follows from what else the strategy bids, only its limit prices are a choice.
    follows = trader_of(bids.case).energy is None
    editable = [column for column, (field, _) in sources.items() if not (follows and field == "volume_mw")]
    return Grid(Table(tr("Energy bids"), columns), sources, tuple(editable))


def reserve_grid(bids: Bids) -> Grid:
    rules, columns, sources = bids.reserve_rules, _times(bids.reserve_products), dict[int, Source]()
    for index, offer in enumerate(bids.reserve):
        is_up = offer.direction == "up"
        if rules and rules.product_minutes:
            codes = product_codes(rules, offer.direction, bids.reserve_products)
            columns.append(TableColumn(tr("Product"), "", codes))
        sources[len(columns)] = ("reserve", index)
        columns.append(TableColumn(tr("Up reserve") if is_up else tr("Down reserve"), "MW", offer.mw))
        columns.append(
            TableColumn(tr("Up price") if is_up else tr("Down price"), offer.price_unit, offer.price)
        )
    is_signed = any(offer.contracted for offer in bids.reserve)
    return Grid(Table(tr("Reserve offers"), columns), sources, () if is_signed else (*sources,))


def _times(stretches: Sequence[Product]) -> list[TableColumn]:
    return [
        TableColumn(tr("Start"), "", [stretch.label for stretch in stretches]),
        TableColumn(tr("End"), "", [stretch.end_label for stretch in stretches]),
    ]

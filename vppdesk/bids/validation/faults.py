"""Where bids break their market's rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from vppdesk.audit.inputs import forecast_limits
from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import NOISE_MW, is_multiple, short_steps
from vppdesk.bids.products import first_periods
from vppdesk.core.arrays import Bools, Floats
from vppdesk.market.rules import MarketRules, Rules
from vppdesk.strategies.trader import trader_of

BidField: TypeAlias = Literal["volume_mw", "price", "reserve", "limit_mw", "limit_price"]


class Cell(NamedTuple):
    """A number in `Bids`: for `reserve`, the row is the product and the column the offer."""

    field: BidField
    row: int
    column: int = 0


@dataclass(frozen=True)
class Fault:
    """Something that keeps the bids from being exported."""

    message: str
    cell: Cell | None = None
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


def fault_at(bids: Bids, cell: Cell, message: str) -> Fault:
    if cell.field == "reserve":
        place = f"{bids.reserve_products[cell.row].span}, {bids.reserve[cell.column].direction} reserve"
    elif cell.field in ("limit_mw", "limit_price"):
        place = f"{bids.intervals[cell.row].span}, {'step' if cell.field == 'limit_mw' else 'limit price'}"
    else:
        number = f" {cell.column + 1 + (cell.field == 'price')}" if bids.form == "curve" else ""
        place = f"{bids.intervals[cell.row].span}, {'price' if cell.field == 'price' else 'volume'}{number}"
    return Fault(message, cell, place)


def rule_faults(bids: Bids) -> tuple[Fault, ...]:
    """At most one for each cell. Quick enough to run after every edit."""
    reserve_mw = np.array([offer.mw for offer in bids.reserve]).T.reshape(len(bids.reserve_products), -1)
    tables: list[tuple[BidField, Floats, Iterator[tuple[Bools, str]]]] = [
        ("volume_mw", bids.volume_mw, _volume_rules(bids)),
        ("price", bids.price, _price_rules(bids)),
        ("reserve", reserve_mw, _offer_rules(reserve_mw, bids.reserve_rules)),
    ]
    if limits := bids.limits:
        prices = ((limits.is_set & broken, text) for broken, text in _tick_rules(limits.price, bids.rules))
        tables += [
            (
                "limit_mw",
                np.where(limits.is_set, limits.mw, 0.0),
                _offer_rules(np.nan_to_num(limits.mw), bids.rules),
            ),
            ("limit_price", np.where(limits.is_set, limits.price, 0.0), prices),
        ]
    found: dict[Cell, str] = {}
    with np.errstate(invalid="ignore"):
        for field, values, rules in tables:
            for broken, message in [(~np.isfinite(values), "needs a number."), *rules]:
                for row, column in np.argwhere(broken).tolist():
                    found.setdefault(Cell(field, row, column), message)
    if not found:
        found = dict(_too_many_points(bids))
    return tuple(fault_at(bids, cell, message) for cell, message in found.items())


def _size_rules(volume_mw: Floats, rules: Rules) -> Iterator[tuple[Bools, str]]:
    if rules.lot_mw:
        yield ~is_multiple(volume_mw, rules.lot_mw), f"must be a multiple of the lot, {rules.lot_mw:g} MW."


def _volume_rules(bids: Bids) -> Iterator[tuple[Bools, str]]:
    volume_mw, rules = bids.volume_mw, bids.rules
    yield from _size_rules(volume_mw, rules)
    if trader_of(bids.case).only_buys:
        yield volume_mw > 0, "must be a purchase, so zero or negative."
    yield _falls(volume_mw), "must not be below the volume at the lower price."
    if rules.smallest_step_mw:
        what = "zero, and from the volume before it," if bids.form == "curve" else "zero"
        yield (
            short_steps(volume_mw, rules),
            f"must differ from {what} by {rules.smallest_step_mw:g} MW or not at all.",
        )
    (lowest, highest), market = connection_mw(bids), bids.case.market
    for way, limit, excess in (
        ("export", market.export_limit_mw, volume_mw - highest),
        ("import", market.import_limit_mw, lowest - volume_mw),
    ):
        size = f", {limit:g} MW" if isinstance(limit, float) else ""
        yield excess > 10 * NOISE_MW, f"is beyond the {way} limit{size}."


def connection_mw(bids: Bids) -> tuple[Floats, Floats]:
    """The lowest and the highest volume that the grid allows in each bid interval, as columns."""
    (floor, ceiling), starts = forecast_limits(bids.case), first_periods(bids.intervals)
    return np.maximum.reduceat(floor, starts)[:, None], np.minimum.reduceat(ceiling, starts)[:, None]


def _price_rules(bids: Bids) -> Iterator[tuple[Bools, str]]:
    yield from _tick_rules(bids.price, bids.rules)
    yield _falls(bids.price), "must not be below the price before it."


def _tick_rules(price: Floats, rules: MarketRules) -> Iterator[tuple[Bools, str]]:
    yield ~is_multiple(price, rules.price_tick), f"must be a multiple of the tick, {rules.price_tick:g}."
    if rules.price_floor is not None:
        yield price < rules.price_floor, f"is below the market's floor, {rules.price_floor:g}."
    if rules.price_cap is not None:
        yield price > rules.price_cap, f"is above the market's cap, {rules.price_cap:g}."


def _offer_rules(size_mw: Floats, rules: Rules | None) -> Iterator[tuple[Bools, str]]:
    yield size_mw < 0, "must not be negative."
    if rules and rules.smallest_step_mw:
        small = (size_mw > 0) & (size_mw < rules.smallest_step_mw - NOISE_MW)
        yield small, f"must be zero or at least {rules.smallest_step_mw:g} MW."
    if rules:
        yield from _size_rules(size_mw, rules)


def _falls(values: Floats) -> Bools:
    return np.diff(values, prepend=values[:, :1]) < 0


def _too_many_points(bids: Bids) -> Iterator[tuple[Cell, str]]:
    most = bids.rules.most_points
    for row in range(len(bids.intervals)) if most else ():
        if most and (count := len(bids.curve(row).points(bids.rules))) > most:
            yield Cell("volume_mw", row), f"the curve has {count} points, and the market takes {most}."

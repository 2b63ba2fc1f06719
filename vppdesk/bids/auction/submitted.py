"""The bids as they were submitted, and what they come to at the published prices."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.curve import Curve, Point, limit_curve
from vppdesk.bids.export.blocks import BLOCK_SHEET, blocks_in
from vppdesk.bids.export.tables import UTC_HEADING, VOLUME_HEADING, reserve_heading
from vppdesk.bids.export.workbook import BID_SHEET, RESERVE_SHEET
from vppdesk.bids.lots import tidy
from vppdesk.bids.products import Product, by_period, mean_over, products
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.market.blocks import accepted_profiles
from vppdesk.market.rulebook import market_rules
from vppdesk.market.rules import MarketRules
from vppdesk.market.spec import Cleared
from vppdesk.schedule.block import Block, profile_mw

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Submitted:
    rules: MarketRules
    products: Sequence[Product]
    curves: Sequence[Curve]
    reserve_mw: Mapping[str, Floats]
    """By direction and period."""
    blocks: Sequence[Block] = ()

    @classmethod
    def of(cls, bids: Bids) -> "Submitted":
        reserve_mw = {
            str(offer.direction): by_period(offer.mw, bids.reserve_products) for offer in bids.reserve
        }
        return cls(bids.rules, bids.products, bids.curves, reserve_mw, bids.blocks)

    def best_profile(self, price: Floats) -> int:
        """The one that should be accepted at these prices. 0: none."""
        return int(accepted_profiles(self.blocks, price[None])[0])

    def cleared(self, price: Floats, profile: int | None = None) -> Cleared:
        """The auction's result at these prices, one a period. Reserve counts as accepted in full.

        `profile` is the one that the exchange accepted, where that is known: 0 for none.
        """
        if profile and profile not in {block.profile for block in self.blocks}:
            raise InputError(f"The bids that were submitted have no profile {profile}.")
        on_top_mw = profile_mw(
            self.blocks, self.best_profile(price) if profile is None else profile, len(price)
        )
        total_mw, parts = np.zeros(len(price)), np.zeros(len(price))
        prices = tidy(mean_over(price, self.products)).tolist()
        for product, curve, at in zip(self.products, self.curves, prices, strict=True):
            total_mw[product.periods] += curve.cleared_mw(at, self.rules)
            parts[product.periods] += 1
        reserve = {f"reserve_{direction}_mw": mw.tolist() for direction, mw in self.reserve_mw.items()}
        return Cleared.model_validate(
            {"price": price.tolist(), "position_mw": tidy(total_mw / parts + on_top_mw).tolist(), **reserve}
        )


def read_submitted(path: Path, case: Case) -> Submitted:
    """From the workbook that was exported for the case's day. Raises `InputError`."""
    rules, cells = market_rules(case), _cells(path)
    sheets = {name: _rows(sheet) for name, sheet in cells.items()}
    stretches = products(case.delivery, rules.product_minutes or case.bid_minutes)
    rows = sheets.get(BID_SHEET)
    if not rows:
        raise InputError(
            f"{path} is not a workbook of bids from VPP Desk: it has no table on a sheet '{BID_SHEET}'."
        )
    if [row[UTC_HEADING] for row in rows] != [
        stretch.start_utc.replace(tzinfo=None) for stretch in stretches
    ]:
        raise InputError(
            f"{path} has {counted(len(rows), 'period')} from {rows[0][UTC_HEADING]} UTC, "
            "but the case has "
            f"{len(stretches)} from {stretches[0].start_utc:%Y-%m-%d %H:%M:%S} UTC. Is it for {case.day}?"
        )
    try:
        curves = [_curve(row, rules) for row in rows]
        blocks = blocks_in(cells[BLOCK_SHEET], stretches) if BLOCK_SHEET in cells else ()
        return Submitted(rules, stretches, curves, _reserve_mw(sheets.get(RESERVE_SHEET, []), case), blocks)
    except InputError as error:
        raise InputError(f"{path}, {error}") from error


def _cells(path: Path) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
        names = [name for name in (BID_SHEET, RESERVE_SHEET, BLOCK_SHEET) if name in workbook.sheet_names]
        return {name: workbook.get_sheet_by_name(name).to_python() for name in names}
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror or error}.") from error
    except CalamineError as error:
        raise InputError(f"Cannot open {path}: it is damaged, or is not an Excel workbook.") from error


def _rows(cells: list[list[Any]]) -> list[Row]:
    top = next((index for index, row in enumerate(cells) if UTC_HEADING in row), len(cells))
    rows = [dict(zip(map(str, cells[top]), row, strict=True)) for row in cells[top + 1 :]]
    for row in rows:
        if type(row[UTC_HEADING]) is dt.date:  # Midnight reads as a bare day.
            row[UTC_HEADING] = dt.datetime.combine(row[UTC_HEADING], dt.time())
    return [row for row in rows if isinstance(row[UTC_HEADING], dt.datetime)]


def _numbers(row: Row, pattern: str) -> list[float | None]:
    found = {heading: value for heading, value in row.items() if re.match(pattern, heading)}
    for heading, value in found.items():
        if value != "" and type(value) not in (int, float):
            raise InputError(f"{row[UTC_HEADING]} UTC, {heading}: '{value}' is not a number.")
    return [None if value == "" else float(value) for value in found.values()]


def _curve(row: Row, rules: MarketRules) -> Curve:
    volumes, prices = _numbers(row, r"Volume (\d+ )?\(MW\)"), _numbers(row, r"(From p|Limit p|P)rice ")
    if VOLUME_HEADING in row and (volume := volumes[0]) is not None:
        return Curve((volume,)) if not prices or prices[0] is None else limit_curve(volume, prices[0], rules)
    points = [Point(price, mw) for price, mw in zip(prices, volumes, strict=False) if mw is not None]
    steps = [point.price for point in points[1:] if point.price is not None]
    if points and len(steps) == len(points) - 1:
        curve = Curve.of([point.volume_mw for point in points], steps, rules)
        if curve.points(rules) == points:
            return curve
    raise InputError(
        f"{row[UTC_HEADING]} UTC: this is not a bid as VPP Desk writes it under the rules of {rules.title}. "
        "Give the cleared volumes instead."
    )


def _reserve_mw(rows: list[Row], case: Case) -> dict[str, Floats]:
    starts = [row[UTC_HEADING].replace(tzinfo=dt.UTC) for row in rows]
    holding = np.searchsorted(np.array(starts), np.array(case.delivery.edges_utc[:-1]), side="right") - 1
    return {
        direction: np.array([_numbers(row, re.escape(heading))[0] or 0.0 for row in rows])[holding]
        for direction in ("up", "down")
        if rows and (heading := reserve_heading(direction)) in rows[0]
    }

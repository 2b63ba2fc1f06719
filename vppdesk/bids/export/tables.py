"""The bids and the offers as tables, for the workbook, the CSV and the log of exports."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import decimals_of, tidy
from vppdesk.bids.products import Product
from vppdesk.bids.validation.verdict import BidError
from vppdesk.core.arrays import Floats
from vppdesk.core.io.sheets import SheetColumn, fixed_decimals
from vppdesk.market.rules import ReserveRules, Rules
from vppdesk.report.elements.table import Table, TableColumn

SIGN = "Positive volumes sell (export). Negative volumes buy (import)."
UTC_HEADING = "Start (UTC)"
VOLUME_HEADING = "Volume (MW)"


def time_columns(stretches: Sequence[Product]) -> list[SheetColumn]:
    return [
        SheetColumn("Period", list(range(1, len(stretches) + 1))),
        SheetColumn("Start (local)", [stretch.label for stretch in stretches]),
        SheetColumn("End (local)", [stretch.end_label for stretch in stretches]),
        SheetColumn(UTC_HEADING, [stretch.start_utc for stretch in stretches]),
    ]


def volume_format(rules: Rules | None) -> str | None:
    return fixed_decimals(decimals_of(rules.lot_mw)) if rules and rules.lot_mw else None


def price_format(rules: Rules) -> str:
    return fixed_decimals(decimals_of(rules.price_tick))


def energy_columns(bids: Bids) -> list[SheetColumn]:
    """A row for each of the exchange's products."""
    columns = time_columns(bids.products)
    if bids.form == "curve":
        return columns + _point_columns(bids)
    if bids.has_curves:
        planned = SheetColumn("Planned (MW)", bids.volume_mw[bids.rows, 0], volume_format(bids.rules))
        return [*columns, planned, *_point_columns(bids)]
    volume_mw, hours = bids.volume_mw[bids.rows, 0], [product.hours for product in bids.products]
    columns += [
        SheetColumn("Side", ["Sell" if mw > 0 else "Buy" if mw < 0 else "" for mw in volume_mw]),
        SheetColumn(VOLUME_HEADING, volume_mw, volume_format(bids.rules)),
    ]
    if bids.form == "limit":
        limit = np.where(volume_mw == 0, np.nan, bids.price[bids.rows, 0])
        columns.append(
            SheetColumn(f"Limit price ({bids.case.market.currency}/MWh)", limit, price_format(bids.rules))
        )
    return [*columns, SheetColumn("Energy (MWh)", tidy(volume_mw * hours))]


def csv_columns(bids: Bids) -> list[SheetColumn]:
    """The bid sheet's table. With no lines above it, the day and the sign go in the table itself."""
    columns = [SheetColumn("Delivery day", [bids.case.day] * len(bids.products)), *energy_columns(bids)]
    return [
        replace(column, heading=column.heading.replace("(MW)", "(MW; positive sells)")) for column in columns
    ]


def price_grid(bids: Bids) -> tuple[list[float], Floats]:
    """Every price at which any curve has a point, and the volume at each, by product and price."""
    rules = bids.rules
    if rules.price_floor is None:
        raise BidError("A grid of prices starts at the price floor. Give one [market.price_floor].")
    prices = sorted({point.price or 0.0 for curve in bids.curves for point in curve.points(rules)})
    if rules.most_points and len(prices) > rules.most_points:
        raise BidError(
            f"The periods' curves step at {len(prices)} different prices, and a grid for {rules.title} holds "
            f"{rules.most_points}. Use another layout, or give breakpoints that all periods share."
        )
    return prices, np.array([[curve.cleared_mw(price, rules) for price in prices] for curve in bids.curves])


def reserve_columns(bids: Bids) -> list[SheetColumn]:
    columns = time_columns(bids.reserve_products)
    for offer in bids.reserve:
        name = offer.direction.capitalize()
        if bids.reserve_rules and bids.reserve_rules.product_minutes:
            columns.append(
                SheetColumn(
                    f"{name} product",
                    product_codes(bids.reserve_rules, offer.direction, bids.reserve_products),
                )
            )
        columns += [
            SheetColumn(reserve_heading(offer.direction), offer.mw, volume_format(bids.reserve_rules)),
            SheetColumn(f"{name} price ({offer.price_unit})", offer.price),
        ]
    return columns


def reserve_heading(direction: str) -> str:
    return f"{direction.capitalize()} reserve (MW)"


def product_codes(rules: ReserveRules, direction: str, stretches: Sequence[Product]) -> list[str]:
    return rules.codes(direction, [*(stretch.label for stretch in stretches), "24:00"])


def as_table(title: str, columns: Sequence[SheetColumn]) -> Table:
    """For the window, which shows no UTC times."""
    shown = [column for column in columns if column.heading not in (UTC_HEADING, "Period")]
    return Table(title, [TableColumn(*_name_and_unit(column), _plain(column)) for column in shown])


def _name_and_unit(column: SheetColumn) -> tuple[str, str]:
    name, bracket, unit = column.heading.rpartition(" (")
    return (name, unit.removesuffix(")")) if bracket else (unit, "")


def _plain(column: SheetColumn) -> Floats | Sequence[str]:
    return column.values if isinstance(column.values, np.ndarray) else [str(text) for text in column.values]


def _point_columns(bids: Bids) -> list[SheetColumn]:
    curves = [curve.points(bids.rules) for curve in bids.curves]
    points = np.full((len(curves), max(map(len, curves)), 2), np.nan)
    for row, curve in enumerate(curves):
        points[row, : len(curve)] = np.array(curve, dtype=float)
    name = "Price" if bids.rules.curve == "linear" else "From price"
    columns = []
    for number, (price, volume_mw) in enumerate(points.transpose(1, 2, 0), start=1):
        columns += [
            SheetColumn(
                f"{name} {number} ({bids.case.market.currency}/MWh)", price, price_format(bids.rules)
            ),
            SheetColumn(f"Volume {number} (MW)", volume_mw, volume_format(bids.rules)),
        ]
    return columns

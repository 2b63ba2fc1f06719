"""Which value goes in which cell of the operator's own template."""

from collections.abc import Iterator
from typing import NamedTuple

from openpyxl.utils.cell import coordinate_to_tuple

from vppdesk.bids.bids import Bids
from vppdesk.bids.curve import Point
from vppdesk.bids.export.blocks import by_product
from vppdesk.bids.export.cell_patch import Place, Value, cell_name
from vppdesk.bids.export.tables import price_grid
from vppdesk.bids.products import Product
from vppdesk.bids.validation.verdict import BidError
from vppdesk.case.submission import Template
from vppdesk.core.wording import counted


class TemplateLine(NamedTuple):
    """A row of the template, or a column if its periods run across."""

    number: int
    product: Product
    points: list[Point]


class Run(NamedTuple):
    """Cells past the last line or the last point, where an old number would pass for a bid."""

    first: Place
    step: Place
    has_gaps: bool
    """Whether it goes on after an empty cell."""


class Filling(NamedTuple):
    values: dict[Place, Value]
    """None empties a cell."""
    lines: int
    """How many hold bids."""
    beyond: list[Run]


def filling(bids: Bids, template: Template) -> Filling:
    if template.price_cell is None and (bids.form == "limit" or bids.has_curves or template.layout == "grid"):
        raise BidError("These bids have prices, so the template needs a cell for the first price.")
    lines = _lines(bids, template)
    if template.lines and len(lines) > template.lines:
        raise BidError(f"The bids need {counted(len(lines), 'line')}, and the template has {template.lines}.")
    values: dict[Place, Value] = {}
    for place, value in _cells(template, lines):
        if place in values or (template.day_cell and place == coordinate_to_tuple(template.day_cell)):
            raise BidError(
                f"Two values would go in the template's cell {cell_name(place)}. Move one of them."
            )
        values[place] = value
    return Filling(values, len(lines), list(_runs(bids, template, lines)))


def block_filling(bids: Bids, template: Template) -> Filling:
    """A row for each block, whichever way the periods of the bids run."""
    assert template.block_cell
    (top, left), values = coordinate_to_tuple(template.block_cell), dict[Place, Value]()
    for row, block in enumerate(bids.blocks, top):
        pairs = zip(bids.products, by_product(bids, block).tolist(), strict=True)
        prices, volumes = zip(
            *(_converted(template, at, Point(block.price, mw)) for at, mw in pairs), strict=True
        )
        line = (block.name, block.group, block.parent, prices[0], *(mw or None for mw in volumes))
        values |= {(row, column): value for column, value in enumerate(line, left)}
    return Filling(values, len(bids.blocks), [Run((top + len(bids.blocks), left + 3), (1, 0), False)])


def _runs(bids: Bids, template: Template, lines: list[TemplateLine]) -> Iterator[Run]:
    count, stride = template.lines or len(lines), _stride(template)
    width = max(len(line.points) for line in lines) * stride
    onward, aside = ((1, 0), (0, stride)) if template.direction == "down" else ((0, 1), (stride, 0))
    is_grid = template.layout == "grid"
    for offset in range(0, width, stride):
        yield Run(_at(template, template.volume_cell, count, offset), onward, template.lines is None)
    if is_grid or (bids.has_curves and template.layout == "periods"):
        for cell, length in ((template.volume_cell, count), (template.price_cell, 1 if is_grid else count)):
            yield from (Run(_at(template, cell, line, width), aside, False) for line in range(length) if cell)


def _lines(bids: Bids, template: Template) -> list[TemplateLine]:
    if template.layout == "grid":
        prices, volume_mw = price_grid(bids)
        points = [list(map(Point, prices, row)) for row in volume_mw.tolist()]
    elif bids.has_curves or (template.layout == "points" and bids.rules.curve == "linear"):
        points = [curve.points(bids.rules) for curve in bids.curves]
    else:
        points = [[_single_order(bids, row)] for row in bids.rows]
    lines = list(map(TemplateLine, range(1, len(points) + 1), bids.products, points))
    if template.layout == "points":
        return [line._replace(points=[point]) for line in lines for point in line.points]
    return lines


def _single_order(bids: Bids, row: int) -> Point:
    """A volume at any price is a sale from the floor on, or a purchase up to the cap."""
    mw = float(bids.volume_mw[row, 0])
    if bids.form == "limit":
        return Point(float(bids.price[row, 0]), mw)
    return Point(bids.rules.price_cap if mw < 0 else bids.rules.price_floor, mw)


def _cells(template: Template, lines: list[TemplateLine]) -> Iterator[tuple[Place, Value]]:
    width, stride = max(len(line.points) for line in lines), _stride(template)
    for index in range(template.lines or len(lines)):
        line = lines[index] if index < len(lines) else None
        if template.period_cell:
            yield _at(template, template.period_cell, index, 0), line and _period_name(template, line)
        for count in range(width):
            price = volume = None
            if line and count < len(line.points):
                price, volume = _converted(template, line.product, line.points[count])
            yield _at(template, template.volume_cell, index, count * stride), volume
            if template.price_cell and (template.layout != "grid" or index == 0):
                yield _at(template, template.price_cell, index, count * stride), price


def _stride(template: Template) -> int:
    """A price next to its volume makes pairs. Otherwise prices and volumes each fill a block."""
    if template.layout == "grid" or template.price_cell is None:
        return 1
    side = int(template.direction == "down")
    price, volume = coordinate_to_tuple(template.price_cell), coordinate_to_tuple(template.volume_cell)
    return 2 if abs(price[side] - volume[side]) == 1 else 1


def _at(template: Template, first: str, line: int, aside: int) -> Place:
    row, column = coordinate_to_tuple(first)
    return (row + line, column + aside) if template.direction == "down" else (row + aside, column + line)


def _period_name(template: Template, line: TemplateLine) -> Value:
    names: dict[str, Value] = {
        "number": line.number,
        "start": line.product.label,
        "start-end": f"{line.product.label}-{line.product.end_label}",
        "utc": f"{line.product.start_utc:%Y-%m-%dT%H:%MZ}",
    }
    return names[template.period_names]


def _converted(template: Template, product: Product, point: Point) -> tuple[float | None, float]:
    unit = template.volume_unit
    factor = (1000 if unit.startswith("k") else 1) * (product.hours if unit.endswith("h") else 1)
    volume = round(point.volume_mw * factor * (1 if template.positive == "sell" else -1), 9)
    per = 1000 if template.price_per == "kWh" else 1
    return None if point.price is None else round(point.price / per, 12), volume

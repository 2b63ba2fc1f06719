"""Which offer goes in which cells of the operator's own template."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl.utils.cell import coordinate_to_tuple

from vppdesk.bids.export.cell_patch import Place, Value
from vppdesk.bids.export.template import filled_copy
from vppdesk.bids.export.template_cells import Filling, Run
from vppdesk.bids.offers.offer import ProductOffers
from vppdesk.bids.offers.sheets import offer_lines
from vppdesk.bids.validation.verdict import BidError
from vppdesk.case.submission import OfferTemplate, Template


def fill_offer_template(
    offers: Sequence[ProductOffers], template: OfferTemplate, path: Path
) -> tuple[bytes, list[str]]:
    """The filled copy, and what the operator should know of it."""
    alike = Template(
        **template.model_dump(include=set(Template.model_fields)), period_cell=template.code_cell
    )
    return filled_copy(offers[0].terms.case, alike, path, _filling(offers, template))


def _filling(offers: Sequence[ProductOffers], template: OfferTemplate) -> Filling:
    """A template with the products' names of its own has a line for every block, offered or not."""
    lines = [line for line in offer_lines(offers) if line.mw or template.code_cell is None]
    if template.lines and len(lines) > template.lines:
        raise BidError(f"The offers need {len(lines)} lines, and the template has {template.lines}.")
    step, count = (1, 0) if template.direction == "down" else (0, 1), template.lines or len(lines)
    per_mw = 1000 if template.volume_unit == "kW" else 1

    def at(cell: str, line: int) -> Place:
        row, column = coordinate_to_tuple(cell)
        return row + line * step[0], column + line * step[1]

    cells = [template.volume_cell, template.price_cell, *filter(None, [template.code_cell])]
    rows: list[tuple[Value, ...]] = [
        (one.mw * per_mw, one.price if one.mw else None, one.code) for one in lines
    ]
    rows += [(None, None, None)] * (count - len(rows))
    values = {
        at(cell, line): value
        for line, row in enumerate(rows)
        for cell, value in zip(cells, row, strict=False)
    }
    if len(values) < count * len(cells) or (template.day_cell and at(template.day_cell, 0) in values):
        raise BidError("Two values would go in one cell of the template. Move one of its first cells.")
    return Filling(values, len(lines), [Run(at(template.volume_cell, count), step, template.lines is None)])

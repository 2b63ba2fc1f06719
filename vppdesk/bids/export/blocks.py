"""Block orders as tables, and back from the workbook's."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.tables import SIGN, price_format, time_columns, volume_format
from vppdesk.bids.products import Product, first_periods
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.io.sheets import Sheet, SheetColumn
from vppdesk.schedule.block import Block

BLOCK_SHEET = "Blocks"

_HEADINGS = ("Block", "Profile", "Exclusive group", "Parent")


def by_product(bids: Bids, block: Block) -> Floats:
    return block.mw[first_periods(bids.products)]


def block_sheets(bids: Bids) -> Iterator[Sheet]:
    """A row for each block, with its volumes across."""
    if not bids.blocks:
        return
    volumes = np.array([by_product(bids, block) for block in bids.blocks]).T
    columns = [
        SheetColumn(f"{product.label} (MW)", np.where(mw == 0, np.nan, mw), volume_format(bids.rules))
        for product, mw in zip(bids.products, volumes, strict=True)
    ]
    facts = [
        ("Delivery day", bids.case.day),
        ("Sign", SIGN),
        ("Blocks", "Each is accepted whole or not at all, on top of the Bids sheet's volumes."),
        ("Links", "Submit each parent with its child, and all in one exclusive group if one is named."),
    ]
    yield Sheet(BLOCK_SHEET, _terms(bids, bids.blocks) + columns, "Block orders", facts, frozen_columns=1)


def csv_with_blocks(bids: Bids) -> list[SheetColumn]:
    """The base's periods, which name no block, and then each block's."""
    base = [(None, *pair) for pair in enumerate(bids.volume_mw[bids.rows, 0])]
    own = [(block, row, mw) for block in bids.blocks for row, mw in enumerate(by_product(bids, block)) if mw]
    blocks, rows, volumes = zip(*base, *own, strict=True)
    times = [SheetColumn(it.heading, [it.values[row] for row in rows]) for it in time_columns(bids.products)]
    return [
        SheetColumn("Delivery day", [bids.case.day] * len(rows)),
        *_terms(bids, blocks),
        *times,
        SheetColumn("Volume (MW; positive sells)", np.array(volumes), volume_format(bids.rules)),
    ]


def blocks_in(cells: list[list[Any]], products: Sequence[Product]) -> tuple[Block, ...]:
    """From the cells of the workbook's sheet. Raises `InputError`."""
    top = next((index for index, row in enumerate(cells) if tuple(row[:4]) == _HEADINGS), None)
    if top is None or cells[top][5:] != [f"{product.label} (MW)" for product in products]:
        raise InputError(
            f"sheet '{BLOCK_SHEET}': its headings are not those that VPP Desk wrote for this day."
        )
    periods = range(products[-1].periods.stop)
    blocks, holding = [], np.searchsorted(first_periods(products), periods, side="right") - 1
    for name, profile, group, parent, price, *volumes in filter(any, cells[top + 1 :]):
        mw = [0.0 if value == "" else value for value in volumes]
        if (
            any(type(value) not in (int, float) for value in (profile, price, *mw))
            or not 1 <= profile <= 1000
        ):
            raise InputError(f"block '{name}': its profile, its limit or a volume is not a number that fits.")
        named = {"group": str(group) or None, "parent": str(parent) or None}
        blocks.append(
            Block(
                name=str(name),
                **named,
                profile=int(profile),
                price=price,
                mw=np.array(mw, float)[holding],
            )
        )
    return tuple(blocks)


def _terms(bids: Bids, blocks: Sequence[Block | None]) -> list[SheetColumn]:
    keys = zip(_HEADINGS, ("name", "profile", "group", "parent"), strict=True)
    columns = [SheetColumn(heading, [getattr(it, key, None) or "" for it in blocks]) for heading, key in keys]
    limits = np.array([block.price if block else np.nan for block in blocks])
    return [
        *columns,
        SheetColumn(f"Limit price ({bids.case.market.currency}/MWh)", limits, price_format(bids.rules)),
    ]

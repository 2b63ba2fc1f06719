"""Nord Pool's layouts: a grid to paste into its template, and a curve order. In both, buying is positive."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.auction_names import names_by_pattern, names_in_reply
from vppdesk.bids.export.blocks import by_product
from vppdesk.bids.export.exchanges import (
    FaultyDetail,
    blank_details,
    details_of,
    json_bytes,
    require_details,
    require_the_markets_day_and_area,
)
from vppdesk.bids.export.tables import price_format, price_grid, volume_format
from vppdesk.bids.export.workbook import day_facts, risk_facts
from vppdesk.bids.products import Product
from vppdesk.bids.validation.verdict import BidError, CheckedBids
from vppdesk.case import Case
from vppdesk.core.io.sheets import Sheet, SheetColumn, build_workbook, workbook_bytes
from vppdesk.market.rulebook import market_rules

_NOT_GIVEN = "NOT GIVEN: fill it in before you submit."


def check_grid(case: Case) -> None:
    require_the_markets_day_and_area(case)
    for key in ("price_floor", "price_cap"):
        if getattr(market_rules(case), key) is None:
            raise FaultyDetail(
                "Each of Nord Pool's curves runs from the floor to the cap, and no money is converted. Give "
                f"the {key.replace('_', ' ')} in {case.market.currency} [market.{key}].",
                ("market", key),
            )


def check_order(case: Case) -> None:
    check_grid(case)
    require_details(case, "portfolio", "area", *["product"] * (details_of(case).auction_file is None))


def grid_file(checked: CheckedBids, folder: Path) -> tuple[bytes, Iterator[str]]:
    bids, case = checked.bids, checked.bids.case
    details, (prices, volume_mw) = details_of(case), price_grid(bids)
    facts = [
        *day_facts(case),
        ("Portfolio", details.portfolio.strip() or _NOT_GIVEN),
        ("Area", details.area.strip() or _NOT_GIVEN),
        ("Units", f"MW under each price in {case.market.currency}/MWh."),
        ("Sign", "Nord Pool's: POSITIVE BUYS and NEGATIVE SELLS, the opposite of VPP Desk's."),
        *risk_facts(checked),
    ]
    grid = [SheetColumn("Period", [_hour_name(product) for product in bids.products])]
    grid += [SheetColumn("", -mw, volume_format(bids.rules)) for mw in volume_mw.T]
    sheet = Sheet("Grid", grid, "Grid to paste into Nord Pool's template", facts)
    workbook = build_workbook([sheet])
    for column, price in enumerate(prices, start=2):
        heading = workbook[sheet.name].cell(sheet.heading_row, column, price)
        heading.number_format, heading.quotePrefix = price_format(bids.rules).replace("#,##", ""), False
    return workbook_bytes(workbook), _grid_caveats(bids)


def _grid_caveats(bids: Bids) -> Iterator[str]:
    if blank := blank_details(bids.case, "portfolio", "area"):
        yield f"The grid names no {' and no '.join(blank)}. Check whose template you paste it into."


def order_file(checked: CheckedBids, folder: Path) -> tuple[bytes, Iterator[str]]:
    bids, (order, contracts) = checked.bids, _addressed(checked.bids, folder)
    curves = [
        {
            "contractId": contract,
            "curvePoints": [{"price": price, "volume": 0.0 - mw} for price, mw in curve.points(bids.rules)],
        }
        for contract, curve in zip(contracts, bids.curves, strict=True)
    ]
    return json_bytes(order | {"curves": curves}), _order_caveats(bids)


def blocks_file(checked: CheckedBids, folder: Path) -> tuple[bytes, list[str]]:
    bids, (order, contracts) = checked.bids, _addressed(checked.bids, folder)
    if not bids.blocks:
        raise BidError("These bids have no blocks. Their volumes go in the layout 'nord-pool-json'.")
    blocks = [
        {
            "name": block.name,
            "price": block.price,
            "minimumAcceptanceRatio": 1,
            "periods": [
                {"contractId": contract, "volume": -mw}
                for contract, mw in zip(contracts, by_product(bids, block).tolist(), strict=True)
                if mw
            ],
            "linkedTo": block.parent,
            "exclusiveGroup": block.group,
            "isSpreadBlock": False,
        }
        for block in bids.blocks
    ]
    notes = [f"Post this to {'/exclusivegrouporders' if bids.blocks[0].group else '/blockorders'}."]
    if bids.volume_mw.any():
        notes.append("The blocks build on the base, which is not in this file. Export 'Nord Pool JSON' too.")
    return json_bytes(order | {"blocks": blocks}), [*notes, *_order_caveats(bids)]


def _addressed(bids: Bids, folder: Path) -> tuple[dict[str, Any], list[str]]:
    """What every order starts with, and the contract of each product."""
    details = details_of(bids.case)
    reply = details.auction_file
    names = names_in_reply(bids, folder / Path(reply).expanduser()) if reply else names_by_pattern(bids)
    order = {
        "auctionId": names.auction,
        "portfolio": details.portfolio.strip(),
        "areaCode": details.area.strip(),
        "comment": details.comment,
    }
    return order, names.contracts


def _order_caveats(bids: Bids) -> Iterator[str]:
    details = details_of(bids.case)
    if details.auction_file:
        return
    if bids.case.delivery.minutes != 24 * 60:
        yield (
            "The contracts are numbered in time order. How Nord Pool names them on the day of a clock change "
            "is not known to us: give its saved reply for the auction [submission.auction_file]."
        )
    elif not details.contract_ids:
        yield (
            f"The contracts' ids, such as {names_by_pattern(bids).contracts[0]}, follow a pattern that Nord "
            "Pool has not confirmed. Give its saved reply for the auction [submission.auction_file], or the "
            "pattern that you know to be right [submission.contract_ids]."
        )


def _hour_name(product: Product) -> str:
    """Hours count from 1, the doubled one is 3a and 3b, and a part of an hour is numbered within it."""
    hour = f"{product.start.hour + 1}{product.label[6:].lower()}"
    minutes = round(product.hours * 60)
    return (
        hour
        if minutes >= 60
        else f"{hour} {'Q' if minutes == 15 else 'P'}{product.start.minute // minutes + 1}"
    )

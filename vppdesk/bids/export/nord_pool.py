"""The layouts of Nord Pool and JEPX. None of them has been tried against an exchange."""

import datetime as dt
import json
from typing import Any

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.tables import price_format, volume_format
from vppdesk.bids.export.workbook import day_facts
from vppdesk.bids.products import Product
from vppdesk.bids.validation.verdict import BidError, CheckedBids
from vppdesk.case import Case
from vppdesk.case.submission import Submission
from vppdesk.case.validation.rules import other_day
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import columns
from vppdesk.core.sheets import Sheet, SheetColumn, build_workbook, workbook_bytes
from vppdesk.market.rulebook import market_rules

_LONGEST_JEPX_NOTE = 100
_NEEDED = {"nord-pool-json": ("portfolio", "area", "product"), "jepx-json": ("area", "delivery_contract")}


def check_exchange_layout(case: Case, layout: str) -> None:
    """Raises `BidError` if the exchange would refuse or misread this case's bids, whatever they are."""
    if mismatch := other_day(case, market_rules(case)):
        raise BidError(mismatch)
    if layout == "jepx-json" and case.market.currency != "JPY":
        raise BidError(f"JEPX reads every price as JPY/MWh, but the case is in {case.market.currency}.")
    details = case.submission or Submission()
    if missing := [key for key in _NEEDED.get(layout, ()) if not getattr(details, key).strip()]:
        names = ", ".join(f"{columns(Submission)[key].label} [submission.{key}]" for key in missing)
        raise BidError(f"This layout needs details that the case does not give: {names}.")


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


def nord_pool_grid(checked: CheckedBids) -> bytes:
    bids, case = checked.bids, checked.bids.case
    details, (prices, volume_mw) = case.submission or Submission(), price_grid(bids)
    facts = [
        *day_facts(case),
        ("Portfolio", details.portfolio),
        ("Area", details.area),
        ("Units", f"MW under each price in {case.market.currency}/MWh."),
        ("Sign", "Nord Pool's: POSITIVE BUYS and NEGATIVE SELLS, the opposite of VPP Desk's."),
    ]
    grid = [SheetColumn("Period", [_hour_name(product) for product in bids.products])]
    grid += [SheetColumn("", -mw, volume_format(bids.rules)) for mw in volume_mw.T]
    sheet = Sheet("Grid", grid, "Grid to paste into Nord Pool's template", facts)
    workbook = build_workbook([sheet])
    for column, price in enumerate(prices, start=2):
        heading = workbook[sheet.name].cell(sheet.heading_row, column, price)
        heading.number_format, heading.quotePrefix = price_format(bids.rules).replace("#,##", ""), False
    return workbook_bytes(workbook)


def nord_pool_json(checked: CheckedBids) -> bytes:
    """An auction is named for the day on which it closes, and its contracts for the delivery day."""
    bids, day = checked.bids, checked.bids.case.day
    details = bids.case.submission or Submission()
    curves = [
        {
            "contractId": f"{details.product}-{day:%Y%m%d}-{number:02}",
            "curvePoints": [{"price": price, "volume": 0.0 - mw} for price, mw in curve.points(bids.rules)],
        }
        for number, curve in enumerate(bids.curves, start=1)
    ]
    return _json(
        {
            "auctionId": f"{details.product}-{day - dt.timedelta(days=bids.rules.gate_days_before):%Y%m%d}",
            "portfolio": details.portfolio,
            "areaCode": details.area,
            "comment": details.comment,
            "curves": curves,
        }
    )


def jepx_json(checked: CheckedBids) -> bytes:
    bids, case = checked.bids, checked.bids.case
    details = case.submission or Submission()
    offers = [
        {
            "deliveryDate": case.day.isoformat(),
            "areaCd": details.area,
            "timeCd": f"{number:02}",
            "bidTypeCd": f"{order.side}-{'market' if order.limit is None else 'limit'}".upper(),
            "price": round(order.limit or 0),
            "volume": order.size_mw,
            "deliveryContractCd": details.delivery_contract,
            "note": details.comment[:_LONGEST_JEPX_NOTE],
        }
        for number, curve in enumerate(bids.curves, start=1)
        for order in curve.orders(bids.rules)
    ]
    return _json({"bidOffers": offers})


def _hour_name(product: Product) -> str:
    """Hours count from 1, the doubled one is 3a and 3b, and a part of an hour is numbered within it."""
    hour = f"{product.start.hour + 1}{product.label[6:].lower()}"
    minutes = round(product.hours * 60)
    return (
        hour
        if minutes >= 60
        else f"{hour} {'Q' if minutes == 15 else 'P'}{product.start.minute // minutes + 1}"
    )


def _json(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()

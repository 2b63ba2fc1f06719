"""JEPX's layout: an order for each step of a curve."""

from pathlib import Path

from vppdesk.bids.curve import Order
from vppdesk.bids.export.exchanges import (
    FaultyDetail,
    details_of,
    json_bytes,
    require_details,
    require_the_markets_day_and_area,
)
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.case import Case
from vppdesk.market.rules import MarketRules

_LONGEST_NOTE = 100


def check_orders(case: Case) -> None:
    require_the_markets_day_and_area(case)
    if case.market.currency != "JPY":
        message = f"JEPX reads every price as JPY/MWh, but the case is in {case.market.currency}."
        raise FaultyDetail(message, ("market", "currency"))
    require_details(case, "area", "delivery_contract")


def orders_file(checked: CheckedBids, folder: Path) -> tuple[bytes, list[str]]:
    bids, details = checked.bids, details_of(checked.bids.case)
    offers = [
        {
            "deliveryDate": bids.case.day.isoformat(),
            "areaCd": details.area.strip(),
            "timeCd": f"{number:02}",
            "bidTypeCd": f"{order.side}-{'market' if order.limit is None else 'limit'}".upper(),
            "price": _price(order, bids.rules),
            "volume": order.size_mw,
            "deliveryContractCd": details.delivery_contract.strip(),
            "note": details.comment[:_LONGEST_NOTE],
        }
        for number, curve in enumerate(bids.curves, start=1)
        for order in curve.orders(bids.rules)
    ]
    return json_bytes({"bidOffers": offers}), []


def _price(order: Order, rules: MarketRules) -> int:
    """A market order carries an allowed price too: where it is known, the one that means the same."""
    any_price = rules.price_cap if order.side == "buy" else rules.price_floor
    return round(next(price for price in (order.limit, any_price, rules.price_floor, 0) if price is not None))

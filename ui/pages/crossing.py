"""The rivals' offers and bids of one period, as crossing staircases."""

import numpy as np

from vppdesk.case import Case
from vppdesk.core.wording import amount
from vppdesk.market.clearing import staircase
from vppdesk.market.spec import RivalStep
from vppdesk.report.elements.colours import BLUE, GREY, ORANGE
from vppdesk.report.elements.figure import Axis, Rule, Staircase, XYFigure
from vppdesk.report.elements.traces import XYTrace

from ..kit.text import tr


def crossing_figure(case: Case, period: int) -> XYFigure | None:
    steps = [
        row for row in case.rival_curves if row.period == period and row.side and row.mw + row.price < np.inf
    ]
    if not steps:
        return None
    unit = f"{case.market.currency}/MWh"
    prices = [step.price for step in steps]
    offers, bids = _side(steps, "sell", max(prices)), _side(steps, "buy", min(prices))
    traces: list[XYTrace] = [curve for curve in (offers, bids) if len(curve.values) > 1]
    note, span = "", None
    if len(traces) == 2:
        limits = [limit for limit in (case.market.price_floor, case.market.price_cap) if limit is not None]
        price = staircase(steps, min(*prices, *limits), max(*prices, *limits)).clearing_price()
        if np.isfinite(price):
            volume = min(
                offers.edges[(offers.values <= price).sum()], bids.edges[(bids.values >= price).sum()]
            )
            span = _around(price, prices)
            traces.append(Rule(tr("Clearing price"), price, GREY))
            note = tr("Without the plant, {volume} clear at {price}.")
            note = note.format(volume=amount(volume, "MW"), price=amount(price, unit))
    title = tr("Offers and bids at {time}").format(time=case.delivery.labels[period - 1])
    return XYFigure(title, Axis(tr("Volume"), "MW"), Axis(tr("Price"), unit, span), traces, note)


def _around(price: float, prices: list[float]) -> tuple[float, float] | None:
    """Bids at any price stand at the cap, which would flatten the crossing into a line."""
    reach = 3 * max(abs(price), float(np.median(np.abs(np.subtract(prices, price)))))
    low, high = max(min(prices), price - reach), min(max(prices), price + reach)
    margin = 0.05 * (high - low)
    return (low - margin, high + margin) if 0 < high - low < (max(prices) - min(prices)) / 2 else None


def _side(steps: list[RivalStep], side: str, last_price: float) -> Staircase:
    """It ends in an upright line to `last_price`, so that the two sides are seen to cross."""
    ordered = sorted(
        (step for step in steps if step.side == side), key=lambda step: step.price, reverse=side == "buy"
    )
    edges = np.cumsum([0.0, *(step.mw for step in ordered), 0.0])
    prices = np.array([*(step.price for step in ordered), last_price])
    name, colour = (tr("Offers to sell"), ORANGE) if side == "sell" else (tr("Bids to buy"), BLUE)
    return Staircase(name, edges, prices, colour)
